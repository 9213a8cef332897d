using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.EnvoyConfig;

/// <summary>What <c>extauthz envoy</c> wrote.</summary>
internal sealed class Generated(string yaml)
{
    public const string OneRoute = "routes: {GET /a: {authorizer: none, integration: app}}";

    public JsonNode Root { get; } = YamlJson.Parse(yaml);

    public JsonNode FilterChain => Root.At("static_resources/listeners/0/filter_chains/0")!;

    public JsonNode CheckFilter => FilterChain.At("filters/0/typed_config/http_filters/0/typed_config")!;

    public JsonNode Routes => EnvoyRoutes.InBootstrap(Root);

    public static async Task<Generated> From(string config, params string[] flags) =>
        new((await Cli.RunWith(config, ["envoy", .. flags])).EnsureSuccess().Stdout);

    /// <summary>A config with one integration, <c>app</c>.</summary>
    public static string ConfigFor(string url) => $$$"""integrations: {app: {url: "{{{url}}}"}}""" + $"\n{OneRoute}\n";

    public static void AssertSame(JsonNode expected, JsonNode? actual) => Assert.Equal(Lines(expected), Lines(actual));

    public static void AssertSame(string expectedYaml, JsonNode? actual) => AssertSame(YamlJson.Parse(expectedYaml), actual);

    public JsonNode Cluster(string name) => Root.At("static_resources/clusters").Named(name);

    public JsonNode AddressOf(string cluster) => Cluster(cluster).At("load_assignment/endpoints/0/lb_endpoints/0/endpoint/address")!;

    // One line for each value, so that a failure names the place.
    private static string[] Lines(JsonNode? node, string path = "") => node switch
    {
        JsonObject { Count: > 0 } map => [.. map.OrderBy(pair => pair.Key).SelectMany(pair => Lines(pair.Value, $"{pair.Key} < {path}"))],
        JsonArray { Count: > 0 } list => [.. list.SelectMany((item, index) => Lines(item, $"{index} < {path}"))],
        _ => [$"{node?.ToJsonString()} at {path}"],
    };
}
