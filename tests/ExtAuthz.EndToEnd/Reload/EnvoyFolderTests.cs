using System.Globalization;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Reload;

/// <summary><c>serve --envoy-dir</c> as a real process, on a real folder.</summary>
public sealed class EnvoyFolderTests : IDisposable
{
    private const string Config = """
        integrations:
          books: {url: "http://127.0.0.1:8081"}
        routes:
          $default: {authorizer: none, integration: books}
        """;

    private const string Iam = """

        authorizers:
          aws: {type: iam, principals: {arn: "arn:aws:iam::000000000000:user/a", accessKeyId: AKID, secretAccessKey: s}}
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Reload_MovesABackendAndAddsSignedBodies_WhichAStaticConfigRefuses()
    {
        await using var service = await Start(Config);
        var before = await service.Check("GET /a");

        await service.Reload(Config.Replace("8081", "8082") + Iam);

        var after = await service.Check(Request.Post("/a") with { Body = new byte[10_000_000] });
        Assert.Equal("books@http://127.0.0.1:8081", before.Metadata["backend"]);
        Assert.Equal("books@http://127.0.0.1:8082", EnvoyRoutes.ClusterFor(Read("routes.yaml", "virtual_hosts/0/routes"), after.Metadata));
        Assert.Equal(10_000_000, (int)Read("check.yaml", "typed_config/with_request_body/max_request_bytes"));
        Assert.DoesNotContain(service.Log, entry => entry.Event is "envoy_bootstrap_missing" or "envoy_write_failed");
    }

    [Fact]
    [Slow]
    public async Task Reload_WhenTheFolderIsGone_KeepsTheOldConfig_AndWorksOnceItIsBack()
    {
        await using var service = await Start(Config);
        Directory.Move(_folder.PathOf("live"), _folder.PathOf("away"));

        var outcome = await service.After(() => service.Rewrite(Config.Replace("8081", "8082")));
        var kept = await service.Check("GET /a");
        Directory.Move(_folder.PathOf("away"), _folder.PathOf("live"));
        await service.Reload(Config.Replace("8081", "8083"));

        Assert.Equal("reload_failed", outcome.Event);
        Assert.Contains("does not exist", outcome["message"]);
        Assert.Equal("books@http://127.0.0.1:8081", kept.Metadata["backend"]);
        Assert.Equal("books@http://127.0.0.1:8083", (await service.Check("GET /a")).Metadata["backend"]);
    }

    [Fact]
    [Slow]
    public async Task Start_WithSignedBodies_TakesNoCheckUntilEnvoyHasHadTimeToLoad()
    {
        Directory.CreateDirectory(_folder.PathOf("live"));
        var options = new ServiceOptions { Folder = _folder, Environment = { ["EXTAUTHZ_ENVOY_DIR"] = "live" } };

        await using var service = await Service.Start(Config + Iam, options);

        var listening = DateTimeOffset.Parse((await service.WaitForEvent("listening"))["time"]!, CultureInfo.InvariantCulture);
        var waited = listening - File.GetLastWriteTimeUtc(_folder.PathOf("live/check.yaml"));
        Assert.True(waited >= TimeSpan.FromSeconds(1), $"It listened after {waited}.");
        Assert.Contains(service.Log, entry => entry.Event == "envoy_bootstrap_missing");
    }

    [Theory]
    [Slow]
    [InlineData("absent", Config, "does not exist; check its path")]
    [InlineData("blocked", Config, "cannot write routes.yaml in Envoy's folder")]
    [InlineData("", Config, "--envoy-dir is empty")]
    [InlineData(".", Config, "would overwrite `routes.yaml`")]
    [InlineData("blocked", "routes: {GET /a: {authorizer: none}}", "has no `integrations`")]
    public async Task Start_WithAnUnusableFolderOrConfig_ExitsWithOneLine(string folder, string config, string message)
    {
        _folder.Write("routes.yaml", config);
        Directory.CreateDirectory(_folder.PathOf("blocked/routes.yaml"));
        string[] arguments = ["serve", "-c", "routes.yaml", "--listen", "127.0.0.1:0", "--admin", "127.0.0.1:0", "--envoy-dir", folder];

        var result = await new Cli(arguments) { Folder = _folder.Root }.Run();

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Contains(message, Assert.Single(result.Stderr.TrimEnd().Split('\n')));
        Assert.Equal(config, File.ReadAllText(_folder.PathOf("routes.yaml")));
        Assert.Empty(Directory.GetFiles(_folder.PathOf("blocked"), ".*"));
    }

    private async Task<Service> Start(string config)
    {
        _folder.Write("extauthz.yaml", config);
        (await new Cli("envoy", "--live", "live") { Folder = _folder.Root }.Run()).EnsureSuccess();
        return await Service.Start(config: null, new ServiceOptions { Folder = _folder, Arguments = ["--envoy-dir", "live"] });
    }

    private JsonNode Read(string file, string path) =>
        YamlJson.Parse(File.ReadAllText(_folder.PathOf($"live/{file}"))).At($"resources/0/{path}")!;
}
