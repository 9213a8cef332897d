using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>
/// Does the kubelet's part for the containers of the extauthz image: volumes become folders, and variables are resolved.
/// Each address of the cluster is swapped for the stand-in given, and each port that it would listen on for a free one on loopback.
/// </summary>
internal sealed partial class LocalPod : IDisposable
{
    private readonly TempFolder _volumes = new();
    private readonly Manifests _manifests;
    private readonly Dictionary<string, string> _standIns;
    private readonly Dictionary<string, Dictionary<string, string>> _secrets;

    public LocalPod(Manifests manifests, Dictionary<string, Dictionary<string, string>> secrets, Dictionary<string, string> standIns)
    {
        _manifests = manifests;
        _secrets = secrets;
        _standIns = standIns;
        foreach (var volume in manifests.ServicePod.At("spec/volumes").Items())
        {
            var name = volume.TextAt("name")!;
            Directory.CreateDirectory(_volumes.PathOf(name));
            foreach (var source in volume.At("projected/sources").Items().Append(volume))
            {
                var files = source.TextAt("configMap/name") is { } map ? ConfigMap(map) : Secret(source.TextAt("secret/name"));
                files.ToList().ForEach(file => _volumes.Write($"{name}/{file.Key}", file.Value));
            }
        }
    }

    /// <summary>Runs the init containers that come before the service.</summary>
    public async Task Initialize()
    {
        var names = _manifests.ServicePod.At("spec/initContainers").Items().Select(container => container.TextAt("name")!);
        foreach (var name in names.TakeWhile(name => name != "extauthz"))
        {
            var (arguments, environment) = Resolve(name);
            (await new Cli(arguments) { Folder = _volumes.Root, Environment = environment }.Run()).EnsureSuccess();
        }
    }

    public async Task<Service> Serve()
    {
        await Initialize();
        var (arguments, environment) = Resolve("extauthz");
        Assert.Equal("serve", arguments[0]);
        var options = new ServiceOptions { Folder = _volumes, Arguments = arguments[1..], Environment = environment, Observed = false };
        return await Service.Start(null, options);
    }

    /// <summary>The text with each of the container's mount points replaced by the folder of its volume.</summary>
    public string AsSeenBy(string container, string text)
    {
        foreach (var mount in _manifests.Container(container)["volumeMounts"].Items())
        {
            text = Regex.Replace(text, $"{mount.TextAt("mountPath")}(?=/|$)", _ => _volumes.PathOf(mount.TextAt("name")!));
        }

        return text;
    }

    public void Dispose() => _volumes.Dispose();

    [GeneratedRegex(@"^(0\.0\.0\.0|127\.0\.0\.1):919[123]$")]
    private static partial Regex ListeningPort();

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();

    private (string[] Arguments, Dictionary<string, string?> Environment) Resolve(string name)
    {
        var container = _manifests.Container(name);
        var environment = new Dictionary<string, string?>();
        foreach (var (key, value) in container["envFrom"].Items().SelectMany(source => Secret(source.TextAt("secretRef/name"))))
        {
            environment[key] = value;
        }

        foreach (var variable in container["env"].Items())
        {
            // A variable sees only those before it.
            environment[variable.TextAt("name")!] = variable.At("valueFrom/configMapKeyRef") is { } key
                ? ConfigMap(key.TextAt("name")!)[key.TextAt("key")!]
                : Expand(variable["value"]!);
        }

        return ([.. container["args"].Items().Select(Expand)], environment);

        string Expand(JsonNode value)
        {
            var text = WithStandIns(ListeningPort().Replace((string)value!, "127.0.0.1:0"));
            return AsSeenBy(name, Reference().Replace(text, match => environment[match.Groups[1].Value]!));
        }
    }

    private Dictionary<string, string> Secret(string? name) => _secrets.GetValueOrDefault(name ?? "") ?? [];

    private Dictionary<string, string> ConfigMap(string name)
    {
        var map = _manifests.OfKind("ConfigMap").SingleOrDefault(each => each.TextAt("metadata/name") == name);
        var files = new Dictionary<string, string>();
        foreach (var (key, text) in map.At("data")?.AsObject() ?? [])
        {
            files[key] = WithStandIns((string)text!);
        }

        foreach (var (key, base64) in map.At("binaryData")?.AsObject() ?? [])
        {
            files[key] = WithStandIns(Encoding.UTF8.GetString(Convert.FromBase64String((string)base64!)));
        }

        return files;
    }

    private string WithStandIns(string text) => _standIns.Aggregate(text, (swapped, pair) => swapped.Replace(pair.Key, pair.Value));
}
