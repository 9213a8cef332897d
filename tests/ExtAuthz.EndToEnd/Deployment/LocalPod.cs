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

    public LocalPod(Manifests manifests, Dictionary<string, string> secret, Dictionary<string, string> standIns)
    {
        (_manifests, _standIns) = (manifests, standIns);
        foreach (var volume in manifests.ServicePod.At("spec/volumes").Items())
        {
            var name = volume.TextAt("name")!;
            Directory.CreateDirectory(_volumes.PathOf(name));
            foreach (var source in volume.At("projected/sources").Items().Append(volume))
            {
                var files = source.TextAt("configMap/name") is { } map ? ConfigMap(map)
                    : source.TextAt("secret/name") == "extauthz" ? secret
                    : [];
                files.ToList().ForEach(file => _volumes.Write($"{name}/{file.Key}", file.Value));
            }
        }
    }

    public Task<CommandResult> Run(string container)
    {
        var (arguments, environment) = Resolve(container);
        return (Cli.Command(arguments) with { Folder = _volumes.Root, Environment = environment }).Run();
    }

    public Task<Service> Serve()
    {
        var (arguments, environment) = Resolve("extauthz");
        Assert.Equal("serve", arguments[0]);
        return Service.Start(null, new() { Folder = _volumes, Arguments = arguments[1..], Environment = environment, Observed = false });
    }

    /// <summary>The text with each of the container's mount points replaced by the folder of its volume.</summary>
    public string AsSeenBy(string container, string text) => _manifests.Container(container)["volumeMounts"].Items()
        .Aggregate(text, (mapped, mount) => mapped.Replace($"{mount.TextAt("mountPath")}/", $"{_volumes.PathOf(mount.TextAt("name")!)}/"));

    public void Dispose() => _volumes.Dispose();

    [GeneratedRegex(@"^(0\.0\.0\.0|127\.0\.0\.1):919[12]$")]
    private static partial Regex ListeningPort();

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();

    private (string[] Arguments, Dictionary<string, string?> Environment) Resolve(string name)
    {
        var container = _manifests.Container(name);
        var environment = new Dictionary<string, string?>();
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

    private Dictionary<string, string> ConfigMap(string name) =>
        _manifests.Get("ConfigMap", name)["data"]!.AsObject().ToDictionary(file => file.Key, file => WithStandIns((string)file.Value!));

    private string WithStandIns(string text) => _standIns.Aggregate(text, (swapped, pair) => swapped.Replace(pair.Key, pair.Value));
}
