using System.Globalization;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Cors;

internal static partial class CorsReader
{
    public static CorsPolicy Read(Setting setting)
    {
        var cors = setting.Section("allowOrigins", "allowMethods", "allowHeaders", "exposeHeaders", "allowCredentials", "maxAge");
        var origins = cors.Required("allowOrigins", "list the sites that may call, such as `https://app.example`")
            ?.List(Origin, allowNone: false) ?? [];
        var credentials = cors["allowCredentials"]?.Flag() ?? false;
        if (credentials && origins.Contains("*"))
        {
            cors["allowCredentials"]!.Error("credentials cannot be allowed for the origin `*`", "list the origins");
        }

        var maxAge = cors["maxAge"] is { Node: ScalarNode { Text: "-1" } }
            ? -1
            : cors["maxAge"]?.Duration(TimeSpan.Zero, TimeSpan.FromDays(1))?.TotalSeconds;
        return new CorsPolicy(
            origins,
            cors["allowMethods"]?.List(name => Name(name).ToUpperInvariant()) ?? [],
            cors["allowHeaders"]?.List(Name) ?? [],
            cors["exposeHeaders"]?.List(Name) ?? [],
            credentials,
            maxAge?.ToString("0", CultureInfo.InvariantCulture));
    }

    private static string Origin(string text) => OriginSyntax().IsMatch(text)
        ? text.TrimEnd('/').ToLowerInvariant()
        : throw new SyntaxException(
            $"{SafeText.Quote(text)} is not an origin", "write `https://host`, `https://host:port`, `https://*` or `*`");

    private static string Name(string text) => HeaderNames.IsValid(text)
        ? text.ToLowerInvariant()
        : throw new SyntaxException($"{SafeText.Quote(text)} is not one name", "write a list such as `[a, b]`");

    [GeneratedRegex(@"\A(\*|null|[A-Za-z][A-Za-z0-9+.-]*://(\*|[A-Za-z0-9._:\[\]-]+/?))\z")]
    private static partial Regex OriginSyntax();
}
