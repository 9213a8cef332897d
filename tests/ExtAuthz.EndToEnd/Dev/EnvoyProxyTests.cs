using System.Runtime.Versioning;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ExtAuthz.Dev;

namespace ExtAuthz.EndToEnd.Dev;

/// <summary><c>dev --proxy envoy</c> against a stub. It shows the arguments, files and ending, not that Envoy accepts them.</summary>
[UnsupportedOSPlatform("windows")]
[Slow]
public sealed class EnvoyProxyTests : IDisposable
{
    private readonly Workspace _workspace;

    public EnvoyProxyTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs signals and /proc.");
        _workspace = new Workspace(Config("http://127.0.0.1:1"));
    }

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("envoy", 15)]
    [InlineData("auto", 2)]
    public async Task Envoy_GetsALiveConfigOnLoopback_AndEndsWithDev(string proxy, int signal)
    {
        var stub = new StubEnvoy(_workspace);
        var port = Ports.Free();

        // A process that a script starts in the background would inherit an ignored SIGINT.
        var command = _workspace.Process("dev", "--proxy", proxy, "--port", $"{port}");
        command = command with { Program = "env", Arguments = ["--default-signal=INT", command.Program, .. command.Arguments] };
        await using var dev = command.Start();
        var processes = await stub.WaitForProcesses(dev);

        var bootstrapPath = stub.Arguments[1];
        Assert.Equal(
            ["--config-path", bootstrapPath, "--disable-hot-restart", "--concurrency", "1", "--log-level", "warn"], stub.Arguments);
        var bootstrap = YamlJson.Parse(File.ReadAllText(bootstrapPath));
        Assert.Null(bootstrap["admin"]);
        Assert.Equal($"127.0.0.1:{port}", AddressOf(bootstrap["static_resources"]!["listeners"]![0]!));

        // The test listens and checks in Envoy's place.
        using var listener = LoopbackSocket.Listen(port);
        await dev.WaitForLine(line => line.Contains($"http://127.0.0.1:{port} with Envoy 1.40.2."), "it was ready");
        var cluster = bootstrap["static_resources"]!["clusters"]!.AsArray().Single(each => (string?)each!["name"] == "extauthz")!;
        using var client = new CheckClient(AddressOf(cluster["load_assignment"]!["endpoints"]![0]!["lb_endpoints"]![0]!["endpoint"]!));
        var answer = await client.Check(Request.Get("/books?key=hunter2").Bearer(await _workspace.Token()).ToCheck(), []);
        Assert.Equal((200, "allowed"), answer.Outcome);
        await dev.WaitForLine(line => line[10..] == "-->  GET /books  allowed  [GET /books]  as dev  to books", "it printed the request");

        var folder = Path.GetDirectoryName(bootstrapPath)!;
        _workspace.Folder.Write("extauthz.yaml", Config("http://127.0.0.1:2"));
        await dev.WaitForLine(line => line.Contains("Reloaded"), "it reloaded");
        Assert.Contains("books@http://127.0.0.1:2", File.ReadAllText(Path.Combine(folder, "clusters.yaml")));

        Assert.All(processes, id => Assert.True(StubEnvoy.IsRunning(id)));
        dev.Send((Signal)signal);
        Assert.Equal(0, await dev.WaitForExit());
        await Wait.Until(() => !processes.Any(StubEnvoy.IsRunning), "the stub and its child to end");
        Assert.False(Directory.Exists(folder));
        Assert.Empty(dev.Errors);
    }

    [Fact]
    public async Task Echo_TakesTheClustersAddress_AndKeepsItsName()
    {
        var stub = new StubEnvoy(_workspace);
        await using var dev = _workspace.Process("dev", "--echo", "--port", "0").Start();
        await stub.WaitForProcesses(dev);

        var clusters = File.ReadAllText(Path.Combine(Path.GetDirectoryName(stub.Arguments[1])!, "clusters.yaml"));
        var echoPort = Regex.Match(clusters, @"port_value: (\d+)").Groups[1].Value;
        using var request = new HttpRequestMessage(HttpMethod.Get, $"http://127.0.0.1:{echoPort}/a");

        Assert.Contains("books@http://127.0.0.1:1", clusters);
        Assert.Equal("/a", (string?)(await RunningDev.Send(request)).Json["path"]);
        Assert.Equal(0, await dev.Stop());
    }

    [Fact]
    public async Task EnvoyThatDies_GivesOneLine_WithItsLastError()
    {
        var stub = new StubEnvoy(_workspace, run: "echo 'cannot bind' >&2; exit 3");

        await AssertFails("Envoy ended with status 3 (cannot bind); fix the cause, or use --proxy builtin");
        Assert.False(Directory.Exists(Path.GetDirectoryName(stub.Arguments[1])));
    }

    [Theory]
    [InlineData("1.39.9", "is Envoy 1.39.9, and 1.40 or later is needed; upgrade it, or use --proxy builtin")]
    [InlineData("unknown", "did not print an Envoy version; reinstall Envoy, or use --proxy builtin")]
    public async Task EnvoyThatIsUnfit_GivesOneLine(string version, string message)
    {
        _ = new StubEnvoy(_workspace, version);

        await AssertFails(message);
    }

    [Fact]
    public async Task EnvoyThatIsMissing_GivesOneLine()
    {
        _workspace.Environment["PATH"] = _workspace.Home.Root;

        await AssertFails("there is no `envoy` on the PATH; install Envoy, or use --proxy builtin");
    }

    [Fact]
    public async Task TemporaryFolder_ThatCannotBeWritten_GivesOneLine()
    {
        _ = new StubEnvoy(_workspace);
        _workspace.Environment["TMPDIR"] = _workspace.Home.PathOf("absent");

        await AssertFails("set TMPDIR to another folder");
    }

    [Fact]
    public async Task Auto_WithAnOldEnvoy_SaysSo_AndUsesTheStandIn()
    {
        _ = new StubEnvoy(_workspace, "1.31.0");
        await using var dev = _workspace.Process("dev", "--port", "0").Start();

        await dev.WaitForLine(line => line.Contains("with the built-in stand-in"), "it was ready");

        Assert.Matches("Using the stand-in: .* is Envoy 1.31.0", dev.Output.First());
    }

    private static string Config(string url) => $$$"""
        integrations: {books: {url: "{{{url}}}"}}
        authorizers: {users: {type: jwt, issuer: "http://127.0.0.1:{{{Ports.Closed}}}", audience: api}}
        routes: {GET /books: {authorizer: users, integration: books}}
        """;

    private static string AddressOf(JsonNode owner)
    {
        var address = owner["address"]!["socket_address"]!;
        return $"{address["address"]}:{address["port_value"]}";
    }

    private async Task AssertFails(string ending)
    {
        var result = await _workspace.Process("dev", "--proxy", "envoy", "--port", "0").Run();

        Assert.Equal(2, result.ExitCode);
        Assert.EndsWith(ending, Assert.Single(result.Stderr.TrimEnd().Split('\n')));
    }
}
