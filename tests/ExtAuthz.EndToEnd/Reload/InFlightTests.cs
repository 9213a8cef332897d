namespace ExtAuthz.EndToEnd.Reload;

/// <summary>Neither a reload nor a shutdown fails a check.</summary>
public sealed class InFlightTests
{
    [Fact]
    [Slow]
    public async Task TwoHundredReloadsUnderLoad_FailNoCheck_AndNoneSeesHalfOfTwoConfigs()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs signals.");
        await using var issuer = await LocalIssuer.Start();
        await using var function = await StubServer.Start();
        function.Reply(new { isAuthorized = true });
        var quiet = new ServiceOptions { Observed = false, Arguments = ["--log-decisions=none"] };
        await using var service = await Service.Start(Config(0), quiet);
        await service.WaitForEvent("keys_loaded");
        var (token, fetches, isDone) = (issuer.Mint(), issuer.KeyFetches, false);

        var callers = Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(Call)));
        try
        {
            for (var version = 1; version <= 200; version++)
            {
                service.Rewrite(Config(version));
                service.Process.Send(Signal.Hangup);
                await Wait.Until(async () => VersionOf(await service.Check("GET /token", token)) == version, $"version {version}");
            }
        }
        finally
        {
            Volatile.Write(ref isDone, true);
        }

        Assert.All(await callers, versionsSeen => Assert.True(versionsSeen > 1));
        await service.WaitForEvent("reloaded", 200);
        Assert.Equal(0, (await service.ReadMetrics()).Sum("extauthz_reloads_total", "result=failed"));
        Assert.Equal(fetches, issuer.KeyFetches);

        async Task<int> Call()
        {
            HashSet<int> versions = [];
            while (!Volatile.Read(ref isDone))
            {
                versions.Add(VersionOf(await service.Check("GET /token", token)));
                versions.Add(VersionOf(await service.Check("GET /function", token)));
                Assert.Equal((401, "missing_identity"), (await service.Check("GET /token")).Outcome);
            }

            return versions.Count;
        }

        // Each version replaces both authorizers, and shows in the path and in a header.
        string Config(int version) => $$"""
            authorizers:
              users: {type: jwt, issuer: "{{issuer.Url}}", audience: [api, v{{version}}]}
              custom:
                type: lambda
                url: {{function.Url}}/{{version}}
                simpleResponses: true
                identitySource: $request.header.Authorization
                timeout: 60s
            defaults:
              headers: {x-version: "{{version}}"}
            routes:
              GET /token: {authorizer: users, path: /{{version}}/token}
              GET /function: {authorizer: custom, path: /{{version}}/function}
            """;

        static int VersionOf(Answer answer)
        {
            Assert.Equal((200, "allowed"), answer.Outcome);
            Assert.Equal(answer.Backend.Target.Split('/')[1], answer.Backend.Headers["x-version"]);
            return Convert.ToInt32(answer.Backend.Headers["x-version"], 10);
        }
    }

    [Fact]
    public async Task CheckInFlight_EndsByTheConfigThatItBeganWith()
    {
        await using var function = await StubServer.Start();
        var release = function.Hold(new { isAuthorized = true });
        await using var service = await Service.Start(SlowConfig(function));
        var check = service.Check("GET /a");
        await function.WaitForRequests(1);

        await service.Reload("routes: {GET /b: {authorizer: none}}");
        release.SetResult();

        Assert.Equal((200, 404), ((await check).Status, (await service.Check("GET /a")).Status));
    }

    [Fact]
    public async Task Terminate_FinishesTheChecksInFlight_AndFlushesTheirLogsAndSpans()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs signals.");
        await using var function = await StubServer.Start();
        var release = function.Hold(new { isAuthorized = true });
        await using var service = await Service.Start(SlowConfig(function));
        var checks = Task.WhenAll(Enumerable.Range(0, 5).Select(_ => service.Check("GET /a")));
        await function.WaitForRequests(5);

        service.Process.Send(Signal.Terminate);
        await service.WaitForEvent("stopping");
        release.SetResult();

        Assert.All(await checks, answer => Assert.Equal((200, "allowed"), answer.Outcome));
        Assert.Equal(0, await service.Process.WaitForExit());
        Assert.Equal(5, service.Log.Count(entry => entry.Event == "decision"));
        await Wait.Until(() => service.Collector.Spans.Count(span => span.Name == "extauthz.check") == 5, "the last spans");
    }

    private static string SlowConfig(StubServer function) => $$"""
        authorizers:
          custom: {type: lambda, url: "{{function.Url}}", simpleResponses: true, timeout: 60s}
        routes:
          GET /a: {authorizer: custom}
        """;
}
