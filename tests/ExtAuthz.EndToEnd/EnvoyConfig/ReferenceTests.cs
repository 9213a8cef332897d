using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.EnvoyConfig;

/// <summary>Envoy 1.40.2 has run the Envoy configs in <c>Reference</c>. Change them only after such a run.</summary>
public sealed class ReferenceTests
{
    private const string Folder = "tests/ExtAuthz.EndToEnd/EnvoyConfig/Reference";

    private const string TlsFlags =
        "--port 8443 --tls-cert /etc/envoy/tls/server.pem --tls-key /etc/envoy/tls/server.key --client-ca /etc/envoy/tls/ca.pem";

    private const string EdgeFlags = TlsFlags + " --check unix:/run/extauthz/check.sock --otlp localhost:4317";

    private const string ProxiedFlags = "--address :: --proxy-protocol --behind-proxy --max-heap-mb 256 "
        + "--check localhost:9191 --functions unix:/run/extauthz/functions.sock";

    [Theory]
    [InlineData("sidecar", "")]
    [InlineData("edge", EdgeFlags)]
    [InlineData("proxied", ProxiedFlags)]
    public async Task Envoy_ReferenceConfig_WritesWhatARealEnvoyRan(string name, string flags)
    {
        var written = await Reference(name, flags);

        Generated.AssertSame(YamlJson.Load($"{Folder}/{name}.envoy.yaml"), written.Root);
    }

    [Fact]
    public async Task Envoy_Live_WritesTheFolderThatARealEnvoyRan()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The reference files have Unix paths.");
        using var live = new TempFolder();

        (await Cli.Run(["envoy", "--config", $"{Folder}/edge.extauthz.yaml", "--live", live.Root, .. TlsFlags.Split(' ')])).EnsureSuccess();

        var names = FileNames(Repository.PathOf($"{Folder}/live"));
        Assert.Equal(names, FileNames(live.Root));
        foreach (var name in names)
        {
            var expected = Repository.Read($"{Folder}/live/{name}").Replace("/etc/envoy/live", live.Root);
            Generated.AssertSame(expected, YamlJson.Parse(File.ReadAllText(live.PathOf(name))));
        }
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
              "no": {url: "http://app.example", protocol: http2, idleTimeout: 0}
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
            ["proxied"] = (await Reference("proxied", ProxiedFlags)).Root,
            ["others"] = others.Root,
            ["misspelt"] = misspelt,
        });

        Assert.Contains("timout", (string?)errors["misspelt"]);
        errors.AsObject().Remove("misspelt");
        Generated.AssertSame("{demo: null, sidecar: null, edge: null, proxied: null, others: null}", errors);
    }

    private static List<string> FileNames(string folder) => [.. new DirectoryInfo(folder).GetFiles().Select(file => file.Name).Order()];

    private static Task<Generated> Reference(string name, string flags) =>
        Generated.From(Repository.Read($"{Folder}/{name}.extauthz.yaml"), flags.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
