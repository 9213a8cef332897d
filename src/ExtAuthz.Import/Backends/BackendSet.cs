using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>The config's <c>integrations</c>: one for each distinct backend.</summary>
internal sealed class BackendSet(DeploymentValues values)
{
    private readonly List<Backend> _backends = [];
    private readonly Dictionary<string, HttpBackend> _httpByKey = [];
    private readonly Dictionary<string, KeptBackend> _keptBySettings = [];
    private readonly UniqueNames _names = new('-');

    /// <summary>True if a URL replaces a proxy function or a mock, which <c>--keep-functions</c> may keep.</summary>
    public bool ReplacesFunctionOrMock { get; set; }

    public HttpBackend GetOrAdd(string url, string nameStem, Position position) => GetOrAdd(url, nameStem, position, _ => url);

    /// <summary>A backend whose URL the user supplies, because Envoy cannot call the original as API Gateway did.</summary>
    /// <param name="key">Identifies the original.</param>
    /// <param name="nameStem">The text that it is named after.</param>
    /// <param name="purpose">Completes "the URL of the service that".</param>
    /// <param name="position">Where the original is declared.</param>
    public HttpBackend GetOrAddReplacement(string key, string nameStem, string purpose, Position position) =>
        GetOrAdd(key, nameStem, position, name => values.ValueOrMarker($"{name} Url", $"the URL of the service that {purpose}"));

    /// <summary>A function or a mock. Routes with equal settings share one.</summary>
    public KeptBackend GetOrAddKept(string nameStem, YamlMap settings)
    {
        var key = Describe(settings);
        if (!_keptBySettings.TryGetValue(key, out var backend))
        {
            backend = new KeptBackend(ReserveName(nameStem), settings);
            _keptBySettings[key] = backend;
            _backends.Add(backend);
        }

        return backend;
    }

    public YamlMap BuildSection(RouteSet routes)
    {
        YamlMap section = [];
        var routesByBackend = routes.All.ToLookup(route => route.BackendName);
        foreach (var backend in _backends)
        {
            section.Add(backend.Name, backend.BuildSettings([.. routesByBackend[backend.Name]]));
        }

        return section;
    }

    // Each text has its length in front, so that different settings never give the same result.
    private static string Describe(YamlMap settings)
    {
        var texts = settings.SelectMany(field => new[] { field.Key, field.Value is YamlMap map ? Describe(map) : field.Value.ToString() });
        return string.Concat(texts.Select(text => $"{text.Length}:{text}"));
    }

    private HttpBackend GetOrAdd(string key, string nameStem, Position position, Func<string, string> urlForName)
    {
        if (!_httpByKey.TryGetValue(key, out var backend))
        {
            var name = ReserveName(nameStem);
            backend = new HttpBackend(name, urlForName(name), position);
            _httpByKey[key] = backend;
            _backends.Add(backend);
        }

        return backend;
    }

    private string ReserveName(string nameStem) => _names.Reserve(Names.ToConfigKey(nameStem));
}
