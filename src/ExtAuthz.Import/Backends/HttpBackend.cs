using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>A backend that Envoy proxies to.</summary>
internal sealed class HttpBackend(string name, string url, Position position) : Backend(name)
{
    public const int DefaultTimeoutMs = 30_000;

    /// <summary>The longest timeout of its routes. 0 if none of them has an integration.</summary>
    public int TimeoutMs { get; set; }

    public override YamlMap BuildSettings(List<Route> routes)
    {
        var settings = new YamlMap
        {
            { "url", url + TakeCommonPrefix(routes) },
            { "timeout", TimeoutMs is 0 or DefaultTimeoutMs ? null : YamlLiteral.OfMilliseconds(TimeoutMs) },
        };
        return settings.WithOrigin(position);
    }

    /// <summary>If all routes only put one prefix before the request's path, returns it and removes their <c>path</c>.</summary>
    private static string TakeCommonPrefix(List<Route> routes)
    {
        var prefixes = routes.Select(AddedPrefix).Distinct().ToList();
        if (prefixes.Count != 1 || prefixes[0] is not { } prefix || prefix.Contains('{') || prefix.EndsWith('/'))
        {
            return "";
        }

        foreach (var route in routes)
        {
            route.BackendPath = null;
        }

        return prefix;
    }

    /// <summary>Null unless the backend's path is a prefix followed by the request's path.</summary>
    private static string? AddedPrefix(Route route)
    {
        if (route.Key.PathTemplate is not { } requestPath || route.BackendPath is not { } backendPath)
        {
            return null;
        }

        return backendPath.EndsWith(requestPath, StringComparison.Ordinal) ? backendPath[..^requestPath.Length] : null;
    }
}
