using ExtAuthz.EndToEnd.Reload;

namespace ExtAuthz.EndToEnd.Faults;

/// <summary>Faults of <c>serve --envoy-dir</c>, while callers keep checking.</summary>
[Slow]
public sealed class ReloadFaultTests : IDisposable
{
    private const string Live = "live";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // The tests may run as root, which ignores permissions, so a folder in a file's place is what cannot be written.
    [Theory]
    [InlineData("")]
    [InlineData("clusters.yaml")]
    [InlineData("routes.yaml")]
    public async Task FolderRemovedOrUnwritable_KeepsTheOldConfig_AndIsRestoredOnceItCanBe(string blockedFile)
    {
        await using var service = await Start(Config(port: 1));
        var blocked = _folder.PathOf($"{Live}/{blockedFile}");
        await using var load = Callers(service);

        await Wait.Until(() => TryToBreak(blocked, isWholeFolder: blockedFile == ""), "the folder to be broken");
        await service.WaitForEvent("envoy_write_failed");
        var outcome = await service.After(() => service.Rewrite(Config(port: 2)));
        await load.WaitForAnswers(5);

        Assert.Equal("reload_failed", outcome.Event);
        Assert.Equal(Backend(port: 1), (await service.Check("GET /open")).Metadata["backend"]);

        Directory.CreateDirectory(_folder.PathOf(Live));
        if (blockedFile != "")
        {
            Directory.Delete(blocked);
        }

        await load.Until(() => Task.FromResult(EnvoyKnows(Backend(port: 1))), "the files to be restored");
        await service.Reload(Config(port: 3));

        Assert.Equal(Backend(port: 3), (await service.Check("GET /open")).Metadata["backend"]);
        Assert.True(EnvoyKnows(Backend(port: 3)));
        await Wait.Until(() => Directory.GetFiles(_folder.PathOf(Live), ".*").Length == 0, "no temporary file to be left");
    }

    [Fact]
    public async Task HalfWrittenConfig_ThatIsValidWithoutItsRule_NeverTakesEffect()
    {
        await using var service = await Start(Config(port: 1));
        await using var load = Callers(service);

        // On a thread of its own, which a busy thread pool cannot hold up for a whole poll.
        await Task.Factory.StartNew(() => WriteSlowly(service.ConfigPath, Config(port: 2)), TaskCreationOptions.LongRunning);

        await service.WaitForEvent("reloaded");
        await load.WaitForAnswers(5);
        Assert.Equal(Backend(port: 2), (await service.Check("GET /open")).Metadata["backend"]);
    }

    [Fact]
    public async Task ConfigCutOffOrGarbled_ChangesNeitherAnswersNorEnvoysFiles()
    {
        await using var service = await Start(Config(port: 1));
        await using var load = Callers(service);
        var whole = Config(port: 2);
        string[] broken = [whole[..20], whole[..whole.IndexOf("routes:", StringComparison.Ordinal)], whole[..^3], new('\0', 4096)];

        foreach (var text in broken)
        {
            var outcome = await service.After(() => service.Rewrite(text));

            Assert.Equal("reload_failed", outcome.Event);
            Assert.True(EnvoyKnows(Backend(port: 1)));
            Assert.DoesNotContain(Backend(port: 2), Read("clusters.yaml"));
            await load.WaitForAnswers(2);
        }
    }

    [Fact]
    public async Task Reload_ThatRemovesWhatCallsInFlightUse_LetsThemEndByTheirOwnConfig()
    {
        await using var function = await StubServer.Start();
        await using var endpoint = await StubServer.Start();
        await using var service = await Start($$$"""
            integrations:
              books: {url: "http://127.0.0.1:1"}
              app: {type: lambda, url: "{{{function.Url}}}", timeout: 2m}
            authorizers:
              opaque: {type: introspection, url: "{{{endpoint.Url}}}", clientId: a, clientSecret: b, audience: api, timeout: 30s}
            defaults: {authorizer: opaque}
            routes:
              GET /running: {authorizer: none, integration: app}
              GET /function: {integration: app}
              GET /books: {integration: books}
              GET /scoped: {integration: books, scopes: admin}
            """);
        using var bridge = await BridgeClient.Of(service);
        var releaseFunction = function.Hold("\"done\"");
        var releaseEndpoint = endpoint.Hold(new { active = true, aud = "api" });
        var running = bridge.Send(Request.Get("/running"));
        var notYetAllowed = bridge.Send(Request.Get("/function").Bearer("token-of-ann-1"));
        var books = service.Check("GET /books", "token-of-bob-1");
        var scoped = service.Check("GET /scoped", "token-of-eve-1");
        await function.WaitForRequests(1);
        await endpoint.WaitForRequests(3);

        await service.Reload(Config(port: 2) + "\n  GET /scoped:");
        releaseEndpoint.SetResult();

        Assert.Equal(Backend(port: 1), (await books).Metadata["backend"]);
        Assert.True(EnvoyKnows(Backend(port: 1)));
        Assert.Equal((403, "missing_scope"), (await scoped).Outcome);
        Assert.Equal((404, "no_route"), (await service.Check("GET /books", "token-of-bob-1")).Outcome);

        releaseFunction.SetResult();
        Assert.Equal("done", (await running).Body);
        Assert.Equal("done", (await notYetAllowed).Body);
        await service.WaitForEvent("bridge_closed");
    }

    private static string Backend(int port) => $"books@http://127.0.0.1:{port}";

    private static string Config(int port) => $$"""
        integrations:
          books: {url: "http://127.0.0.1:{{port}}"}
        defaults: {authorizer: none, integration: books}
        routes:
          GET /open:
          GET /guarded:
            require: {value: $request.header.x-role, equals: admin}
        """;

    private static Load Callers(Service service)
    {
        var load = new Load(service);
        load.Add(() => Request.Get("/open"), (200, "allowed"));
        load.Add(() => Request.Get("/guarded"), (403, "rule_failed"));
        return load;
    }

    // For three polls the file is valid and lacks its rule, but it never stands still.
    private static void WriteSlowly(string path, string config)
    {
        var ruleStart = config.IndexOf("    require:", StringComparison.Ordinal);
        using var writer = new StreamWriter(path) { AutoFlush = true };
        writer.Write(config[..ruleStart]);
        for (var i = 0; i < 80; i++)
        {
            Thread.Sleep(20);
            writer.Write('\n');
        }

        writer.Write(config[ruleStart..]);
    }

    // The service restores a missing file, and may do so between these steps.
    private static bool TryToBreak(string path, bool isWholeFolder)
    {
        try
        {
            if (isWholeFolder)
            {
                Directory.Delete(path, recursive: true);
            }
            else
            {
                File.Delete(path);
                Directory.CreateDirectory(path);
            }

            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private bool EnvoyKnows(string backend) => Read("clusters.yaml").Contains(backend) && Read("routes.yaml").Contains(backend);

    private string Read(string name)
    {
        var path = _folder.PathOf($"{Live}/{name}");
        return File.Exists(path) ? File.ReadAllText(path) : "";
    }

    private async Task<Service> Start(string config)
    {
        _folder.Write("extauthz.yaml", config);
        (await new Cli("envoy", "--live", Live) { Folder = _folder.Root }.Run()).EnsureSuccess();
        return await Service.Start(config: null, new ServiceOptions { Folder = _folder, Arguments = ["--envoy-dir", Live] });
    }
}
