using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>What a kustomization, or the chart in one of its modes, would send. Without kubectl or helm the test is skipped.</summary>
internal sealed class Manifests(string yaml)
{
    public const string Sidecar = "k8s";
    public const string Edge = "k8s/overlays/edge";
    public const string EdgeWithProxyProtocol = "k8s/overlays/edge-proxy-protocol";
    public const string Istio = "k8s/overlays/istio";
    public const string EnvoyGateway = "k8s/overlays/envoy-gateway";
    public const string ChartGateway = "chart: gateway";
    public const string ChartService = "chart: service";
    public const string ChartSidecar = "chart: sidecar";
    public const string ChartPortal = "chart: portal";

    private static readonly ConcurrentDictionary<string, Lazy<Task<string>>> Rendered = [];

    public static IReadOnlyList<string> Folders => [Sidecar, Edge, EdgeWithProxyProtocol, Istio, EnvoyGateway];

    public static IReadOnlyList<string> ChartModes => [ChartGateway, ChartService, ChartSidecar];

    public static TheoryData<string> Kustomizations => [.. Folders];

    public static IEnumerable<TheoryDataRow<string>> All =>
    [
        .. Folders.Select(folder => new TheoryDataRow<string>(folder)),
        .. ChartModes.Select(mode => new TheoryDataRow<string>(mode).WithTrait("Category", "Slow")),
    ];

    public static IEnumerable<TheoryDataRow<string>> AllAndPortal =>
        [.. All, new TheoryDataRow<string>(ChartPortal).WithTrait("Category", "Slow")];

    public static TheoryData<string> WithEnvoy => [Sidecar, Edge, EdgeWithProxyProtocol, ChartGateway, ChartSidecar];

    public string Yaml => yaml;

    public IReadOnlyList<JsonNode> Objects { get; } =
        [.. $"\n{yaml}".Split("\n---\n", StringSplitOptions.RemoveEmptyEntries).Select(YamlJson.Parse)];

    /// <summary>Each Deployment's metadata and spec for its pods.</summary>
    public IEnumerable<JsonNode> Pods => OfKind("Deployment").Select(deployment => deployment.At("spec/template")!);

    public JsonNode ServicePod => Pods.Single(pod => ContainersOf(pod).Any(container => container.TextAt("name") == "extauthz"));

    /// <summary>An overlay comes with its <c>publish</c> folder, if it has one.</summary>
    public static async Task<Manifests> Render(string source) =>
        new(await Rendered.GetOrAdd(source, _ => new(() => RenderYaml(source))).Value);

    public static IEnumerable<JsonNode> ContainersOf(JsonNode pod) =>
        pod.At("spec/initContainers").Items().Concat(pod.At("spec/containers").Items());

    public static IEnumerable<string> ArgumentsOf(JsonNode container) => container["args"].Items().Select(argument => (string)argument!);

    public IEnumerable<JsonNode> OfKind(string kind) => Objects.Where(each => each.TextAt("kind") == kind);

    public JsonNode Get(string kind, string? name) => OfKind(kind).Single(each => each.TextAt("metadata/name") == name);

    public JsonNode Container(string name) => Pods.SelectMany(ContainersOf).Single(container => container.TextAt("name") == name);

    public JsonNode PodSelectedBy(JsonNode? labels) =>
        Pods.Single(pod => labels!.AsObject().All(label => JsonNode.DeepEquals(label.Value, pod.At("metadata/labels")![label.Key])));

    private static async Task<string> RenderYaml(string source) => source switch
    {
        ChartGateway => await Chart.RenderExample("gateway.yaml", Sidecar),
        ChartService => await Chart.RenderExample("service.yaml", EnvoyGateway),
        ChartSidecar => (await Chart.RenderParent()).EnsureSuccess().Stdout,
        ChartPortal => await Chart.RenderExample("portal.yaml", "examples/portal", Chart.PortalSettings),
        Istio or EnvoyGateway => $"{await Kustomize(source)}---\n{await Kustomize($"{source}/publish")}",
        _ => await Kustomize(source),
    };

    private static async Task<string> Kustomize(string folder) =>
        (await KubernetesClients.RunOffline("kubectl", "kustomize", folder)).EnsureSuccess().Stdout;
}
