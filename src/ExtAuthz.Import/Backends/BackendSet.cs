using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>The config's <c>integrations</c>: one for each distinct backend.</summary>
internal sealed class BackendSet(DeploymentValues values)
{
    private readonly OrderedDictionary<string, Backend> _backends = [];
    private readonly UniqueNames _names = new('-');

    public Backend GetOrAdd(string url, string nameStem, Position position) => GetOrAdd(url, nameStem, position, _ => url);

    /// <summary>A backend whose URL the user supplies, because Envoy cannot call the original as API Gateway did.</summary>
    /// <param name="key">Identifies the original.</param>
    /// <param name="nameStem">The text that it is named after.</param>
    /// <param name="purpose">Completes "the URL of the service that".</param>
    /// <param name="position">Where the original is declared.</param>
    public Backend GetOrAddReplacement(string key, string nameStem, string purpose, Position position) =>
        GetOrAdd(key, nameStem, position, name => values.ValueOrMarker($"{name} Url", $"the URL of the service that {purpose}"));

    public YamlMap BuildSection(RouteSet routes)
    {
        YamlMap section = [];
        var routesByBackend = routes.All.ToLookup(route => route.BackendName);
        foreach (var backend in _backends.Values)
        {
            MoveCommonPrefixToUrl(backend, [.. routesByBackend[backend.Name]]);
            var settings = new YamlMap
            {
                { "url", backend.Url },
                { "timeout", FormatTimeout(backend.TimeoutMs) },
            };
            section.Add(backend.Name, settings.WithOrigin(backend.Position));
        }

        return section;
    }

    private static YamlLiteral? FormatTimeout(int milliseconds)
    {
        if (milliseconds is 0 or Backend.DefaultTimeoutMs)
        {
            return null;
        }

        return new YamlLiteral(milliseconds % 1000 == 0 ? $"{milliseconds / 1000}s" : $"{milliseconds}ms");
    }

    private static void MoveCommonPrefixToUrl(Backend backend, List<Route> routes)
    {
        var prefixes = routes.Select(AddedPrefix).Distinct().ToList();
        if (prefixes.Count != 1 || prefixes[0] is not { } prefix || prefix.Contains('{') || prefix.EndsWith('/'))
        {
            return;
        }

        backend.Url += prefix;
        foreach (var route in routes)
        {
            route.BackendPath = null;
        }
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

    private Backend GetOrAdd(string key, string nameStem, Position position, Func<string, string> urlForName)
    {
        if (!_backends.TryGetValue(key, out var backend))
        {
            var name = _names.Reserve(Names.ToConfigKey(nameStem));
            backend = new Backend(name, urlForName(name), position);
            _backends[key] = backend;
        }

        return backend;
    }
}
