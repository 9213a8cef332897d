using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>What <c>kubectl apply -k</c> would send. Without kubectl the calling test is skipped.</summary>
internal sealed class Manifests(IReadOnlyList<JsonNode> objects)
{
    public const string Sidecar = "k8s";
    public const string Edge = "k8s/overlays/edge";
    public const string Istio = "k8s/overlays/istio";
    public const string EnvoyGateway = "k8s/overlays/envoy-gateway";

    private static readonly ConcurrentDictionary<string, Lazy<Task<string>>> Rendered = [];

    public static TheoryData<string> All => [Sidecar, Edge, Istio, EnvoyGateway];

    public IReadOnlyList<JsonNode> Objects => objects;

    /// <summary>Each Deployment's metadata and spec for its pods.</summary>
    public IEnumerable<JsonNode> Pods => OfKind("Deployment").Select(deployment => deployment.At("spec/template")!);

    public JsonNode ServicePod => Pods.Single(pod => ContainersOf(pod).Any(container => container.TextAt("name") == "extauthz"));

    public static async Task<Manifests> Render(string folder)
    {
        Assert.SkipUnless(Command.Exists("kubectl"), "This test needs kubectl 1.27 or later on the PATH, for its kustomize.");
        var yaml = await Rendered.GetOrAdd(folder, _ => new(() => Kustomize(folder))).Value;
        return new Manifests([.. yaml.Split("\n---\n").Select(YamlJson.Parse)]);
    }

    public static IEnumerable<JsonNode> ContainersOf(JsonNode pod) =>
        pod.At("spec/initContainers").Items().Concat(pod.At("spec/containers").Items());

    public IEnumerable<JsonNode> OfKind(string kind) => objects.Where(each => each.TextAt("kind") == kind);

    public JsonNode Get(string kind, string? name) => OfKind(kind).Single(each => each.TextAt("metadata/name") == name);

    public JsonNode Container(string name) => Pods.SelectMany(ContainersOf).Single(container => container.TextAt("name") == name);

    public JsonNode PodSelectedBy(JsonNode? labels) =>
        Pods.Single(pod => labels!.AsObject().All(label => JsonNode.DeepEquals(label.Value, pod.At("metadata/labels")![label.Key])));

    private static async Task<string> Kustomize(string folder)
    {
        // Some builds of kubectl ask the current cluster for its version first, so the current cluster is a closed port.
        using var home = new TempFolder();
        var kubeconfig = home.Write("config", $$$"""
            current-context: none
            contexts: [{name: none, context: {cluster: none}}]
            clusters: [{name: none, cluster: {server: "http://127.0.0.1:{{{Ports.Closed}}}"}}]
            """);
        var kubectl = new Command("kubectl", "kustomize", Repository.PathOf(folder)) { Environment = { ["KUBECONFIG"] = kubeconfig } };
        return (await kubectl.Run()).EnsureSuccess().Stdout;
    }
}
