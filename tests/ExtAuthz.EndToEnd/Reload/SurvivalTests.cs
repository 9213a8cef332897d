namespace ExtAuthz.EndToEnd.Reload;

/// <summary>Keys, caches and counters outlive a reload where their settings did not change, and only there.</summary>
public sealed class SurvivalTests
{
    private const string OneMoreRoute = "\n  GET /more: {authorizer: none}";

    [Fact]
    public async Task KeysAndVerifiedTokens()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var other = await LocalIssuer.Start();
        var config = $$"""
            authorizers:
              users: {type: jwt, issuer: "{{issuer.Url}}", audience: api}
            routes:
              GET /a: {authorizer: users}
            """;
        await using var service = await Service.Start(config);
        await service.WaitForEvent("keys_loaded");
        var (token, fetches) = (issuer.Mint(new { scope = "read" }), issuer.KeyFetches);
        Assert.Equal(("allowed", "false"), await Check());

        await service.Reload(config + OneMoreRoute);
        Assert.Equal(("allowed", "true"), await Check());

        await service.Reload(config.Replace("authorizer: users", "authorizer: users, scopes: write"));
        Assert.Equal(("missing_scope", "true"), await Check());

        await service.Reload(config.Replace("audience: api", "audience: other"));
        Assert.Equal(("wrong_audience", "false"), await Check());
        await service.Reload(config);
        Assert.Equal(("allowed", "false"), await Check());
        Assert.Equal(fetches, issuer.KeyFetches);

        await service.Reload(config.Replace("audience: api", $"audience: api, jwksUri: '{other.JwksUri}'"));
        await service.WaitForEvent("keys_loaded", 2);
        Assert.Equal(("unknown_key", "false"), await Check());

        async Task<(string?, string?)> Check()
        {
            var request = Request.Get("/a").Bearer(token);
            return ((await service.Check(request)).Reason, (await service.WaitForDecision(request))["cacheHit"]);
        }
    }

    [Fact]
    [Slow]
    public async Task AFunctionsAnswers()
    {
        await using var function = await StubServer.Start();
        function.Reply(new { isAuthorized = true });
        var config = $$"""
            api: {id: one}
            stages:
              $default:
                variables: {tier: gold}
            authorizers:
              custom:
                type: lambda
                url: {{function.Url}}/first
                simpleResponses: true
                identitySource: $request.header.Authorization
                headers: {x-secret: "${file:hook.key}"}
            routes:
              GET /a: {authorizer: custom}
            """;
        await using var service = await Service.Start(config, new ServiceOptions { Files = { ["hook.key"] = "one" } });
        Assert.Equal(1, await CallsAfterACheck());

        await service.Reload(config += OneMoreRoute);
        Assert.Equal(1, await CallsAfterACheck());

        await service.Reload(config = config.Replace("/first", "/second"));
        Assert.Equal(2, await CallsAfterACheck());
        await service.Reload(config = config.Replace("gold", "silver"));
        Assert.Equal(3, await CallsAfterACheck());
        await service.Reload(config.Replace("id: one", "id: two"));
        Assert.Equal(4, await CallsAfterACheck());
        await service.After(() => service.Folder.Write("hook.key", "two"));
        Assert.Equal(5, await CallsAfterACheck());

        async Task<int> CallsAfterACheck()
        {
            Assert.True((await service.Check("GET /a", "ticket")).Allowed);
            return function.Requests.Count;
        }
    }

    [Fact]
    [Slow]
    public async Task ThrottlesAndQuotas()
    {
        var config = """
            usagePlans:
              basic: {quota: {limit: 1, period: month}}
            apiKeys:
              partner: {value: partner-key-1, usagePlan: basic}
            routes:
              GET /a: {authorizer: none, throttle: {rate: 0.0001, burst: 1}}
              GET /b: {authorizer: none, throttle: {rate: 0.0002, burst: 1}}
              GET /c: {authorizer: none, apiKeyRequired: true}
            """;
        await using var service = await Service.Start(config);
        Assert.Equal("allowed allowed allowed", await CheckAll());

        await service.Reload(config += OneMoreRoute);
        Assert.Equal("throttled throttled quota_exceeded", await CheckAll());

        await service.Reload(config = config.Replace("0.0002", "0.0003"));
        Assert.Equal("throttled allowed quota_exceeded", await CheckAll());

        await service.Reload(config.Replace("period: month", "period: week"));
        Assert.Equal("throttled throttled allowed", await CheckAll());

        async Task<string> CheckAll() => $"{await Check("/a")} {await Check("/b")} {await Check("/c")}";

        async Task<string?> Check(string path) => (await service.Check(Request.Get(path).Header("x-api-key", "partner-key-1"))).Reason;
    }
}
