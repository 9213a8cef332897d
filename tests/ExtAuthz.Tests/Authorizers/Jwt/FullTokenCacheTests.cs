using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Authorizers.Jwt;

namespace ExtAuthz.Tests.Authorizers.Jwt;

/// <summary>Once the cache of parsed tokens is full, a new token is remembered by its digest.</summary>
public sealed class FullTokenCacheTests : IAsyncLifetime
{
    // The large ones take over 70 KB each and fill the cache. The small ones fill the room that they leave.
    private static readonly string[] Flood =
    [
        .. Enumerable.Range(0, 200).Select(i => Tokens.Bearer($"{{'jti': '{i}{new string('a', 20_000)}'}}", TestKey.P256)),
        .. Enumerable.Range(0, 150).Select(i => Tokens.Bearer($"{{'jti': {i}}}", TestKey.P256)),
    ];

    private readonly StubServer _server = new();
    private readonly TestApi _api;
    private readonly string _token = Tokens.Bearer($"{{'exp': {Tokens.Now + 3600}, 'scope': 'read'}}");

    public FullTokenCacheTests()
    {
        _server.Answer("/keys", TestKey.Jwks(TestKey.Rsa.Jwk(), TestKey.P256.Jwk()));
        _api = new TestApi($$$"""
            authorizers:
              users: {type: jwt, issuer: "https://issuer.test", audience: api, jwksUri: "{{{_server.Url}}}/keys"}
            defaults: {authorizer: users}
            routes: {GET /: {}, GET /admin: {scopes: admin}}
            """);
    }

    public async ValueTask InitializeAsync()
    {
        await _api.Builder.FetchKeysAsync();
        Assert.All(Flood, token => Assert.Equal(("allowed", false), Get(token)));
        Assert.Equal(("allowed", false), Get(_token));
    }

    [Fact]
    public void NewToken_IsVerifiedOnce_AndStillCheckedForScopes()
    {
        Assert.Equal(("403 missing_scope", true), Get(_token, "/admin"));
        Assert.Equal(("allowed", true), Get(_token));
    }

    [Fact]
    public void NewToken_ThatExpiresBeforeItsSecondUse_IsDenied()
    {
        var token = Tokens.Bearer($"{{'exp': {Tokens.Now + 60}, 'scope': 'read'}}");
        Assert.Equal(("allowed", false), Get(token));

        _api.Advance(60);

        Assert.Equal(("401 expired", true), Get(token));
    }

    [Fact]
    public void AnyEdit_OfARememberedToken_IsDenied()
    {
        for (var i = "authorization: Bearer ".Length; i < _token.Length; i++)
        {
            var other = _token[i] == 'A' ? "Q" : "A";
            var edited = _token.Remove(i, 1).Insert(i, other);

            Assert.StartsWith("401", _api.Decide("GET /", edited).Verdict());
        }
    }

    [Fact]
    public void BadToken_IsNotRemembered()
    {
        var forged = Tokens.Bearer(key: TestKey.Other with { Id = TestKey.Rsa.Id });

        Assert.Equal(("401 bad_signature", false), Get(forged));
        Assert.Equal(("401 bad_signature", false), Get(forged));
    }

    [Theory]
    [InlineData("rsa", "401 bad_signature")]
    [InlineData("next", "401 unknown_key")]
    public async Task RememberedToken_WhoseKeyIsReplaced_IsDenied(string idOfNewKey, string verdict)
    {
        _server.Answer("/keys", TestKey.Jwks((TestKey.Other with { Id = idOfNewKey }).Jwk()));
        _api.Advance(10);
        await _api.Builder.Keys[0].Source.RefetchAsync();

        Assert.Equal(verdict, (await _api.DecideAsync("GET /", _token)).Verdict());
    }

    [Fact]
    public async Task RememberedToken_AfterADayWithoutKeys_IsDenied()
    {
        var token = Tokens.Bearer("{'scope': 'a scope that makes it larger than the small ones'}");
        Assert.Equal(("allowed", false), Get(token));
        _server.Answer("/keys", "down");

        _api.Advance(25 * 3600);

        Assert.Equal("503 keys_unavailable", (await _api.DecideAsync("GET /", token)).Verdict());
    }

    [Fact]
    public void Add_ToAFullCache_EvictsOnlyForATokenSeenAgain_AndOnlyAHundredTimesASecond()
    {
        var cache = new VerifiedTokenCache(_api.Clock);
        var keys = _api.Builder.Keys[0].Source;
        var identity = NewIdentity();

        // Tokens of one size, so that each needs an eviction.
        Add(NumberedTokens(0, 1_000), wasVerifiedBefore: false);
        Assert.Equal(0, Admitted(1_000, 200, wasVerifiedBefore: false));
        Assert.Equal(100, Admitted(2_000, 200, wasVerifiedBefore: true));
        _api.Advance(0.5);
        Assert.Equal(50, Admitted(3_000, 200, wasVerifiedBefore: true));

        void Add(List<UnverifiedJwt> tokens, bool wasVerifiedBefore) =>
            tokens.ForEach(token => cache.Add(token, identity, keys, keys.Keys!.Usable[0], wasVerifiedBefore));

        int Admitted(int first, int count, bool wasVerifiedBefore)
        {
            var tokens = NumberedTokens(first, count);
            Add(tokens, wasVerifiedBefore);
            return tokens.Count(token => cache.FindIdentity(new BearerToken(token.Bytes)) is not null);
        }
    }

    public ValueTask DisposeAsync()
    {
        _api.Dispose();
        _server.Dispose();
        return ValueTask.CompletedTask;
    }

    private static List<UnverifiedJwt> NumberedTokens(int first, int count) => [.. Enumerable.Range(first, count).Select(NumberedToken)];

    private static UnverifiedJwt NumberedToken(int number)
    {
        var bytes = Encoding.ASCII.GetBytes($"{number}".PadLeft(10_000, '0'));
        return new UnverifiedJwt(bytes, bytes.Length, [], "RS256", "rsa", Claims: default) { PermittedPadding = 0 };
    }

    private JwtIdentity NewIdentity()
    {
        var config = (JwtConfig)_api.Gateway.Config.Authorizers[0];
        var claims = JsonElement.Parse("""{"aud":"api","exp":2000000000}""");
        return (JwtIdentity)JwtClaimChecks.CreateIdentity(config, config.Issuers[0], claims).Identity!;
    }

    private (string Verdict, bool? CacheHit) Get(string token, string path = "/")
    {
        var exchange = _api.Decide($"GET {path}", token);
        return (exchange.Verdict(), exchange.CacheHit);
    }
}
