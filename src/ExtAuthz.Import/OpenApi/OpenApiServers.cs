using System.Text.RegularExpressions;
using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.OpenApi;

/// <summary>Reads where an OpenAPI 3 or Swagger 2 document says that the API is served.</summary>
internal static partial class OpenApiServers
{
    public static Element? First(Element document) => document["servers"]?.Items.FirstOrDefault();

    /// <summary>Empty, or a path without a trailing slash.</summary>
    public static string BasePath(Element document)
    {
        var url = document["basePath"]?.Text ?? UrlWithDefaults(First(document));
        var path = url;
        if (!url.StartsWith('/'))
        {
            var hostAndPath = url.Split("://")[^1];
            path = hostAndPath.Split('/', 2).ElementAtOrDefault(1) ?? "";
        }

        path = path.Trim('/');
        return path.Length == 0 ? "" : "/" + path;
    }

    private static string UrlWithDefaults(Element? server)
    {
        if (server?["url"] is not { } url)
        {
            return "";
        }

        return ServerVariable().Replace(url.Text, match =>
        {
            var variable = server["variables"]?.FindExact(match.Groups["name"].Value);
            return variable?["default"]?.Text ?? "";
        });
    }

    [GeneratedRegex(@"\{(?<name>[^{}]+)\}")]
    private static partial Regex ServerVariable();
}
