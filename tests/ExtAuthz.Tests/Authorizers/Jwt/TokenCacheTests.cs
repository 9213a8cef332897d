namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class TokenCacheTests
{
    [Fact]
    public void CachedToken_IsStillHeldAgainstTheTimeTheScopesAndTheRules()
    {
        using var api = new TestApi(Configs.Closed
            + Configs.Routes("GET /users/{id}: {require: {claim: sub, equals: $request.path.id}}", "GET /admin: {scopes: admin}"));
        var token = Tokens.Bearer($"{{'exp': {Tokens.Now + 60}}}");

        Assert.Equal(("allowed", false), Get("/users/ann"));
        Assert.Equal(("403 rule_failed", true), Get("/users/bob"));
        Assert.Equal(("403 missing_scope", true), Get("/admin"));
        api.Advance(59.999);
        Assert.Equal(("allowed", true), Get("/users/ann"));
        api.Advance(0.001);
        Assert.Equal("401 expired", Get("/users/ann").Verdict);

        (string Verdict, bool? Hit) Get(string path) =>
            api.Decide($"GET {path}", token) is var found ? (found.Verdict(), found.CacheHit) : default;
    }

    [Fact]
    public void EarlyToken_PassesOnceItsTimeComes()
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes("GET /"));
        var token = Tokens.Bearer($"{{'nbf': {Tokens.Now + 5}}}");

        Assert.Equal("401 not_yet_valid", api.Decide("GET /", token).Verdict());
        api.Advance(5);
        Assert.Equal("allowed", api.Decide("GET /", token).Verdict());
    }

    [Fact]
    public void CachedToken_OfOneAuthorizer_MeansNothingToAnother()
    {
        using var api = new TestApi($"authorizers: {{users: {{{Configs.Jwt}}}, staff: {{{Configs.Jwt.Replace("api", "staff")}}}}}\n"
            + Configs.Routes("GET /a!", "GET /b: {authorizer: staff}"));

        Assert.Equal("allowed", api.Decide("GET /a", Tokens.Bearer()).Verdict());
        Assert.Equal("401 wrong_audience", api.Decide("GET /b", Tokens.Bearer()).Verdict());
    }

    [Fact]
    public void FloodOfTokensUsedOnce_GoodOrBad_EvictsNothing()
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes("GET /"));
        var (good, pad) = (Tokens.Bearer(), new string('a', 24_000));
        api.Decide("GET /", good);

        Flood("'exp': 1", "401 expired");
        Assert.True(api.Decide("GET /", good).CacheHit);
        Flood("'scope': 'x'", "allowed");
        Assert.True(api.Decide("GET /", good).CacheHit);

        // Each takes over 100 KB, so these are more than twice what the cache holds.
        void Flood(string claim, string expected) => Assert.All(Enumerable.Range(0, 300), i =>
            Assert.Equal(expected, api.Decide("GET /", Tokens.Bearer($"{{'jti': '{i}{pad}', {claim}}}", TestKey.P256)).Verdict()));
    }
}
