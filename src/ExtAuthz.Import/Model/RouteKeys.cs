using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Model;

/// <summary>Gives each route one spelling. Whether it is a valid route is for the config loader to say.</summary>
internal static class RouteKeys
{
    public const string Default = "$default";
    public const string Connect = "$connect";
    public const string AnyMethod = "x-amazon-apigateway-any-method";

    public static string Of(string method, string path)
    {
        var verb = method.Equals(AnyMethod, StringComparison.OrdinalIgnoreCase) ? "ANY" : method.ToUpperInvariant();
        return path is Default or "/" + Default && verb == "ANY" ? Default : $"{verb} /{path.Trim('/')}";
    }

    public static string Parse(Element key) => key.Known.Split(' ', 2, StringSplitOptions.TrimEntries) switch
    {
        [Default] => Default,
        [var method, ['/', ..] path] => Of(method, path),
        _ => throw key.Error($"{SafeText.Quote(key.Text)} is not a route key", "write `METHOD /path` or `$default`"),
    };
}
