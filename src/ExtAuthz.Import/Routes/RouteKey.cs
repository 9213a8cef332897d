using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Routes;

/// <summary>A route key in one canonical spelling. The config loader checks whether it is valid.</summary>
internal sealed record RouteKey
{
    public const string AnyMethod = "ANY";
    public const string AnyMethodExtension = "x-amazon-apigateway-any-method";

    private RouteKey(string text, string method, string? path)
    {
        Text = text;
        Method = method;
        Path = path;
    }

    public static RouteKey Default { get; } = new("$default", AnyMethod, null);

    public static RouteKey Connect { get; } = new("$connect", AnyMethod, null);

    public string Text { get; }

    public string Method { get; }

    /// <summary>Null for <c>$default</c> and <c>$connect</c>.</summary>
    public string? Path { get; }

    /// <summary>The request's path in the syntax of a route's <c>path</c> setting, where a greedy variable has no <c>+</c>.</summary>
    public string? PathTemplate => Path?.Replace("+}", "}");

    public bool IsOptions => Method == "OPTIONS";

    public static RouteKey Of(string method, string path)
    {
        method = method.Equals(AnyMethodExtension, StringComparison.OrdinalIgnoreCase) ? AnyMethod : method.ToUpperInvariant();
        if (method == AnyMethod && path is ("$default" or "/$default"))
        {
            return Default;
        }

        // A greedy variable already matches a trailing slash.
        var inner = path.Trim('/');
        var keepsSlash = inner.Length > 0 && path.EndsWith('/') && !inner.EndsWith("+}", StringComparison.Ordinal);
        path = keepsSlash ? $"/{inner}/" : $"/{inner}";
        return new RouteKey($"{method} {path}", method, path);
    }

    public static RouteKey Parse(Element key)
    {
        var parts = key.KnownText.Split(' ', 2, StringSplitOptions.TrimEntries);
        if (parts.Length == 1 && parts[0] == Default.Text)
        {
            return Default;
        }

        if (parts.Length == 2 && parts[1].StartsWith('/'))
        {
            return Of(parts[0], parts[1]);
        }

        throw key.Error($"{SafeText.Quote(key.Text)} is not a route key", "write `METHOD /path` or `$default`");
    }

    public RouteKey WithoutTrailingSlash() => Path is null ? this : Of(Method, Path.TrimEnd('/'));

    public override string ToString() => Text;
}
