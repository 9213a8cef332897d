using System.Globalization;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Cors;

/// <summary>Reads <c>api.cors</c>.</summary>
internal static partial class CorsReader
{
    public static CorsPolicy Read(Setting setting)
    {
        var cors = setting.Section("allowOrigins", "allowMethods", "allowHeaders", "exposeHeaders", "allowCredentials", "maxAge");
        var allowOrigins = cors.Required("allowOrigins", "list the sites that may call, such as `https://app.example`");
        var origins = allowOrigins?.ListOfGrants(ParseOrigin, allowNone: false) ?? [];
        var credentials = cors["allowCredentials"]?.Flag() ?? false;
        if (credentials && origins.Contains("*"))
        {
            cors["allowCredentials"]!.Error("credentials cannot be allowed for the origin `*`", "list the origins");
        }

        return new CorsPolicy(
            origins,
            Methods: cors["allowMethods"]?.List(name => ParseName(name).ToUpperInvariant()) ?? [],
            Headers: cors["allowHeaders"]?.List(ParseName) ?? [],
            ExposeHeaders: cors["exposeHeaders"]?.List(ParseName) ?? [],
            credentials,
            ReadMaxAge(cors["maxAge"]));
    }

    private static string? ReadMaxAge(Setting? setting)
    {
        // API Gateway's way to turn the browser's cache off.
        if (setting?.Node is ScalarNode { Text: "-1" })
        {
            return "-1";
        }

        var maxAge = setting?.Duration(TimeSpan.Zero, TimeSpan.FromDays(1));
        return maxAge?.TotalSeconds.ToString("0", CultureInfo.InvariantCulture);
    }

    private static string ParseOrigin(string text)
    {
        if (!OriginSyntax().IsMatch(text))
        {
            throw new SyntaxException(
                $"{SafeText.Quote(text)} is not an origin", "write `https://host`, `https://host:port`, `https://*` or `*`");
        }

        return text.TrimEnd('/').ToLowerInvariant();
    }

    private static string ParseName(string text)
    {
        if (!HeaderNames.IsValid(text))
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not one name", "write a list such as `[a, b]`");
        }

        return text.ToLowerInvariant();
    }

    [GeneratedRegex(@"\A(\*|null|[A-Za-z][A-Za-z0-9+.-]*://(\*|[A-Za-z0-9._:\[\]-]+/?))\z")]
    private static partial Regex OriginSyntax();
}
