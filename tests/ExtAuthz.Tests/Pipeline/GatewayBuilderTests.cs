namespace ExtAuthz.Tests.Pipeline;

public sealed class GatewayBuilderTests : IDisposable
{
    private static readonly string Token = Tokens.Bearer();

    private readonly StubServer _server = new();
    private readonly string _config;
    private readonly TestApi _api;

    public GatewayBuilderTests()
    {
        _server.Answer("/keys", TestKey.Jwks(TestKey.Rsa.Jwk()));
        _server.Answer("/other", TestKey.Jwks(TestKey.Other.Jwk()));
        _server.Answer("/function", """{"isAuthorized":true}""");
        _api = new TestApi(_config = $$$"""
            api: {id: first}
            stages: {$default: {variables: {tier: gold}} }
            authorizers:
              users: {type: jwt, issuer: "https://issuer.test", audience: api, jwksUri: "{{{_server.Url}}}/keys"}
              custom:
                {type: lambda, url: "{{{_server.Url}}}/function", simpleResponses: true, identitySource: $request.header.Authorization}
            routes:
              GET /token: {authorizer: users}
              GET /function: {authorizer: custom}
              GET /once: {authorizer: none, throttle: {rate: 1, burst: 1}}
            """);
    }

    [Theory]
    [InlineData("routes:", "routes:\n  GET /new: {authorizer: none}", "allowed", true, 1)]
    [InlineData("type: jwt, issuer: \"https://issuer.test\"", "issuer: 'https://issuer.test', type: jwt", "allowed", true, 1)]
    [InlineData("authorizer: users", "authorizer: users, scopes: admin", "403 missing_scope", true, 1)]
    [InlineData("audience: api", "audience: [api, more]", "allowed", false, 1)]
    [InlineData("audience: api", "audience: other", "401 wrong_audience", false, 1)]
    [InlineData("audience: api", "audience: api, algorithms: ES256", "401 bad_algorithm", false, 1)]
    [InlineData("audience: api", "audience: api, insecureHttp: true", "allowed", false, 2)]
    [InlineData("/keys", "/other", "401 unknown_key", false, 1)]
    public async Task TokensAndKeys_SurviveWhereTheirSettingsDo(string from, string to, string verdict, bool cached, int fetches)
    {
        await _api.DecideAsync("GET /token", Token);
        _api.Reload(_config.Replace(from, to));
        var decision = await _api.DecideAsync("GET /token", Token);

        Assert.Equal((verdict, cached, fetches), (decision.Verdict(), decision.CacheHit, _server.Calls("/keys")));
    }

    [Theory]
    [InlineData("audience: api", "audience: other", 1)]
    [InlineData("simpleResponses: true", "simpleResponses: true, resultTtl: 1m", 2)]
    [InlineData("tier: gold", "tier: tin", 2)]
    [InlineData("id: first", "id: second", 2)]
    [InlineData("custom", "renamed", 2)]
    public async Task FunctionAnswers_SurviveUnlessTheFunctionWouldSeeAChange(string from, string to, int calls)
    {
        await _api.DecideAsync("GET /function", Token);
        _api.Reload(_config.Replace(from, to));

        Assert.Equal(("allowed", calls), ((await _api.DecideAsync("GET /function", Token)).Verdict(), _server.Calls("/function")));
    }

    [Theory]
    [InlineData("audience: api", "audience: other", "429 throttled")]
    [InlineData("rate: 1", "rate: 2", "allowed")]
    public void Counters_SurviveWhereTheirLimitDoes(string from, string to, string expected)
    {
        Assert.Equal("allowed", _api.Decide("GET /once").Verdict());
        _api.Reload(_config.Replace(from, to));

        Assert.Equal(expected, _api.Decide("GET /once").Verdict());
    }

    [Fact]
    public async Task KeptKeys_AreStillRefreshed_ForKeptTokens()
    {
        await _api.DecideAsync("GET /token", Token);
        _api.Reload(_config);
        _server.Answer("/keys", TestKey.Jwks(TestKey.Other.Jwk()));
        _api.Advance(600);
        await Wait.Until(() => _server.Calls("/keys") == 2);
        await _api.Builder.Keys[0].Source.RefetchAsync();

        Assert.Equal("401 unknown_key", _api.Decide("GET /token", Token).Verdict());
    }

    [Fact]
    public void KeyFile_WithOtherContent_WithdrawsCachedTokens()
    {
        var file = TempFiles.Write(TestKey.Jwks(TestKey.Rsa.Jwk()));
        var config = Configs.Closed.Replace("${env:JWKS}", file) + Configs.Routes("GET /");
        _api.Reload(config);
        Assert.Equal("allowed", _api.Decide("GET /", Token).Verdict());

        File.WriteAllText(file, TestKey.Jwks(TestKey.Other.Jwk()));
        _api.Reload(config);

        Assert.Equal("401 unknown_key", _api.Decide("GET /", Token).Verdict());
    }

    public void Dispose()
    {
        _api.Dispose();
        _server.Dispose();
    }
}
