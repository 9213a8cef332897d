using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.EnvoyConfig;

/// <summary>Envoy 1.40.2 has run the two <c>*.envoy.yaml</c> files in <c>Reference</c>. Change them only after such a run.</summary>
public sealed class ReferenceTests
{
    private const string Folder = "tests/ExtAuthz.EndToEnd/EnvoyConfig/Reference";

    private const string EdgeFlags = "--port 8443 --check unix:/run/extauthz/check.sock --otlp localhost:4317 "
        + "--tls-cert /etc/envoy/tls/server.pem --tls-key /etc/envoy/tls/server.key --client-ca /etc/envoy/tls/ca.pem";

    [Theory]
    [InlineData("sidecar", "")]
    [InlineData("edge", EdgeFlags)]
    public async Task Envoy_ReferenceConfig_WritesWhatARealEnvoyRan(string name, string flags)
    {
        var written = await Reference(name, flags);

        Generated.AssertSame(YamlJson.Load($"{Folder}/{name}.envoy.yaml"), written.Root);
    }

    [Fact]
    public async Task Envoy_DemoConfig_WritesTheFileInTheRepository()
    {
        string[] arguments = ["envoy", "--config", "src/ExtAuthz.Demo/extauthz.yaml"];

        var written = (await Cli.Run(arguments)).EnsureSuccess().Stdout;

        Assert.True(written == Repository.Read("envoy/envoy.yaml"), $"Run: extauthz {string.Join(' ', arguments)} -o envoy/envoy.yaml");
    }

    [Fact]
    [Slow]
    public async Task Envoy_EveryShape_ParsesStrictlyAgainstEnvoysApi()
    {
        NodeJs.SkipIfAbsent();
        var others = await Generated.From(
            $$"""
            integrations:
              app: {url: "https://[::1]:8443/v1", timeout: 1500ms}
              "8080": {url: "https://app.example"}
              "no": {url: "http://app.example"}
            {{Generated.OneRoute}}
            """,
            "--check=extauthz:9191", "--otlp=[::1]:4317", "--tls-cert=a b.pem", "--tls-key=true");
        var misspelt = YamlJson.Load("envoy/envoy.yaml");
        misspelt.At("static_resources/listeners/0/filter_chains/0/filters/0/typed_config/http_filters/0/typed_config")!["timout"] = "1s";

        var errors = await NodeJs.Call("envoy/parse.mjs", new Dictionary<string, JsonNode>
        {
            ["demo"] = YamlJson.Load("envoy/envoy.yaml"),
            ["sidecar"] = (await Reference("sidecar", "")).Root,
            ["edge"] = (await Reference("edge", EdgeFlags)).Root,
            ["others"] = others.Root,
            ["misspelt"] = misspelt,
        });

        Assert.Contains("timout", (string?)errors["misspelt"]);
        errors.AsObject().Remove("misspelt");
        Generated.AssertSame("{demo: null, sidecar: null, edge: null, others: null}", errors);
    }

    private static Task<Generated> Reference(string name, string flags) =>
        Generated.From(Repository.Read($"{Folder}/{name}.extauthz.yaml"), flags.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
