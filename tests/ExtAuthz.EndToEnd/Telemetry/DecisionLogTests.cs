using System.Globalization;

namespace ExtAuthz.EndToEnd.Telemetry;

public sealed class DecisionLogTests(DecisionLogTests.Shop shop) : IClassFixture<DecisionLogTests.Shop>
{
    private const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";
    private const string TraceParent = $"00-{TraceId}-00f067aa0ba902b7-01";
    private const string Open = "routes: {GET /a: {authorizer: none}}";

    [Fact]
    public async Task Line_TellsWhoAskedForWhat_AndWhyItWasRefused()
    {
        var request = Request.Get("/books/1?page=secret-2").Bearer(shop.Issuer.Mint(new { scope = "write" }));

        await shop.Service.Check(request);

        var line = await shop.Service.WaitForDecision(request);
        var expected = new Dictionary<string, string?>
        {
            ["level"] = "info",
            ["event"] = "decision",
            ["status"] = "403",
            ["reason"] = "missing_scope",
            ["detail"] = "expected one of `read`; the token has `write`",
            ["method"] = "GET",
            ["path"] = "/books/1",
            ["stage"] = "$default",
            ["route"] = "GET /books/{id}",
            ["authorizer"] = "users",
            ["principal"] = "alice",
            ["cacheHit"] = "false",
            ["requestId"] = request.RequestId,
            ["shadow"] = null,
        };
        Assert.Equal(expected, expected.ToDictionary(field => field.Key, field => line[field.Key]));
        Assert.Equal(TimeSpan.Zero, DateTimeOffset.Parse(line["time"]!, CultureInfo.InvariantCulture).Offset);
        Assert.True((double)line.Json["durationMs"]! >= 0);
        var span = await shop.Service.Collector.WaitForSpan("extauthz.check", each => each.TraceId == line["traceId"]);
        Assert.Equal("missing_scope", span["extauthz.reason"]);
    }

    [Fact]
    public async Task ClientsText_StaysOneBoundedField()
    {
        var request = Request.Get("/\"}\n{\"event\":\"forged\"}" + new string('x', 5000));

        await shop.Service.Check(request);

        Assert.Equal(request.Target[..1000] + "...", (await shop.Service.WaitForDecision(request))["path"]);
        Assert.DoesNotContain(shop.Service.Log, entry => entry.Event == "forged");
    }

    [Theory]
    [Slow]
    [InlineData(null, "no_route")]
    [InlineData("all", "allowed no_route")]
    [InlineData("none", "")]
    public async Task LogDecisions_ChoosesTheLines_WhichHaveEnvoysTraceIdEvenWithNoExporter(string? choice, string reasons)
    {
        var options = new ServiceOptions { Observed = false, Arguments = choice is null ? [] : ["--log-decisions", choice] };
        await using var service = await Service.Start(Open, options);
        await service.Check(Request.Get("/a").CallHeader("traceparent", TraceParent));
        await service.Check(Request.Get("/b").CallHeader("traceparent", TraceParent));

        await service.Stop();

        var decisions = service.Log.Where(entry => entry.Event == "decision").ToList();
        Assert.Equal(reasons, string.Join(' ', decisions.Select(entry => entry["reason"])));
        Assert.All(decisions, entry => Assert.Equal(TraceId, entry["traceId"]));
        Assert.Contains(service.Log, entry => entry.Event == "ready");
    }

    [Fact]
    [Slow]
    public async Task NobodyReadsTheLog_NoCheckWaits_DropsAreCounted_AndTheServiceStillStops()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a named pipe.");
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", Open);
        var (listen, admin) = ($"unix:{folder.PathOf("check.sock")}", $"127.0.0.1:{Ports.Free()}");

        // The service holds both ends of the pipe, so it fills and never breaks.
        const string Script = """mkfifo log && exec "$0" serve --listen "$1" --admin "$2" 1<>log""";
        var command = new Command("sh", "-c", Script, ServiceProcess.Executable, listen, admin) { Folder = folder.Root };
        await using var service = command.Start();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await Wait.Until(async () => await Dropped() == 0, "the service to listen");
        using var client = new CheckClient(listen);
        var check = (Request.Get("/" + new string('x', 1000)) with { RequestId = new string('y', 1000) }).ToCheck();

        for (var round = 0; round < 40; round++)
        {
            var answers = await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => client.Check(check, [])));
            Assert.All(answers, answer => Assert.Equal((404, "no_route"), answer.Outcome));
        }

        Assert.InRange(await Dropped() ?? 0, 1, 1999);
        Assert.Equal(0, await service.Stop());

        async Task<double?> Dropped()
        {
            try
            {
                return new Metrics(await http.GetStringAsync($"http://{admin}/metrics")).Sum("extauthz_log_dropped_total");
            }
            catch (HttpRequestException) when (!service.HasExited)
            {
                return null;
            }
        }
    }

    public sealed class Shop : IssuerFixture
    {
        internal override string Config => $$"""
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
            routes:
              GET /books/{id}: {authorizer: users, scopes: read}
            """;
    }
}
