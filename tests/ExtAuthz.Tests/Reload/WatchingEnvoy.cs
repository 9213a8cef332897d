using System.Globalization;
using System.Text.Json.Nodes;
using ExtAuthz.Tests.EnvoyConfig;

namespace ExtAuthz.Tests.Reload;

/// <summary>A model of an Envoy that watches a folder. It loads each file by itself, up to a second after the rename.</summary>
internal sealed class WatchingEnvoy
{
    private static readonly int[] LoadDelaysInMilliseconds = [0, 100, 500, 1000];

    private readonly MemoryFolder _folder;
    private readonly TimeProvider _clock;
    private readonly Dictionary<string, JsonNode> _loaded = [];
    private readonly Dictionary<string, DateTimeOffset> _loadAt = [];

    public WatchingEnvoy(MemoryFolder folder, TimeProvider clock, Random random)
    {
        _folder = folder;
        _clock = clock;
        folder.Replaced += (name, _) =>
        {
            var delay = LoadDelaysInMilliseconds[random.Next(LoadDelaysInMilliseconds.Length)];
            _loadAt.TryAdd(name, clock.GetUtcNow().AddMilliseconds(delay));
        };
        Restart();
    }

    /// <summary>A request keeps the routes that it began with.</summary>
    public JsonNode Routes => _loaded["routes.yaml"].At("resources/0/virtual_hosts/0/routes")!;

    public int MaxBodyBytes => (int?)Check.At("with_request_body/max_request_bytes") ?? 0;

    public int CheckTimeoutSeconds => int.Parse(Check.TextAt("grpc_service/timeout")!.TrimEnd('s'), CultureInfo.InvariantCulture);

    private JsonNode Check => _loaded["check.yaml"].At("resources/0/typed_config")!;

    public void Restart()
    {
        foreach (var name in _folder.Files.Keys)
        {
            Load(name);
        }
    }

    public void LoadDueFiles()
    {
        foreach (var (name, _) in _loadAt.Where(file => file.Value <= _clock.GetUtcNow()).ToList())
        {
            Load(name);
        }
    }

    /// <summary>The port that an allowed request reaches. Null when Envoy answers 503.</summary>
    public int? Forward(JsonNode routes, IReadOnlyDictionary<string, string> metadata)
    {
        var name = EnvoyRoutes.ClusterFor(routes, metadata);
        var cluster = _loaded["clusters.yaml"]["resources"].Items().SingleOrDefault(cluster => cluster.TextAt("name") == name);
        return (int?)cluster.At("load_assignment/endpoints/0/lb_endpoints/0/endpoint/address/socket_address/port_value");
    }

    private void Load(string name)
    {
        _loaded[name] = YamlJson.Parse(_folder.Files[name]);
        _loadAt.Remove(name);
    }
}
