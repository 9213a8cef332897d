using System.Text;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Authorizers.Introspection;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Tests.Authorizers.Introspection;

public sealed class IntrospectionTests : IDisposable
{
    private const string Token = "authorization: Bearer opaque+token/1";
    private const string Good = "'active': true, 'aud': 'books', 'iss': 'https://login.test', 'sub': 'ann', 'scope': 'read'";

    private readonly StubServer _server = new();
    private readonly TestApi _api;

    public IntrospectionTests() => _api = new TestApi(Config());

    public void Dispose()
    {
        _api.Dispose();
        _server.Dispose();
    }

    [Theory]
    [InlineData(Good, "allowed")]
    [InlineData(Good + ", 'token_type': 'Bearer'", "allowed")]
    [InlineData(Good + ", 'token_type': 'access_token'", "allowed")]
    [InlineData(Good + ", 'token_type': 'refresh_token'", "401 wrong_token_use")]
    [InlineData(Good + ", 'token_type': 'DPoP'", "401 wrong_token_use")]
    [InlineData(Good + ", 'token_type': ['Bearer']", "401 wrong_token_use")]
    [InlineData(Good + ", 'token_type': 'Bearer', 'token_use': 'refresh_token'", "401 wrong_token_use")]
    [InlineData(Good + ", 'typ': 'ID'", "401 wrong_token_use")]
    [InlineData(Good + ", 'exp': 1", "401 expired")]
    [InlineData(Good + ", 'nbf': 9999999999", "401 not_yet_valid")]
    [InlineData(Good + ", 'exp': '9999999999'", "503 introspection_unavailable")]
    [InlineData(Good + ", 'active': false", "503 introspection_unavailable")]
    [InlineData("'active': true, 'iss': 'https://login.test', 'client_id': 'books', 'scope': 'read'", "allowed")]
    [InlineData("'active': true, 'iss': 'https://login.test', 'client_id': 'books', 'aud': 'other'", "401 wrong_audience")]
    [InlineData("'active': true, 'iss': 'https://login.test'", "401 wrong_audience")]
    [InlineData("'active': true, 'aud': 'books'", "401 wrong_issuer")]
    [InlineData("'active': false, 'aud': 'books'", "401 inactive_token")]
    [InlineData("'active': 'true', 'aud': 'books'", "503 introspection_unavailable")]
    [InlineData("'aud': 'books'", "503 introspection_unavailable")]
    public async Task Answer_CountsOnlyForAnActiveAccessTokenOfThisApi(string members, string expected)
    {
        Answer(members);

        Assert.Equal(expected, (await _api.DecideAsync("GET /read", Token)).Verdict());
    }

    [Theory]
    [InlineData(200, "<html>")]
    [InlineData(200, "[]")]
    [InlineData(302, "{\"active\": true}")]
    [InlineData(401, "{\"active\": false}")]
    [InlineData(500, "")]
    public async Task Failure_Is503_AndIsNotCached(int status, string body)
    {
        _server.Answer("/introspect", body, status);
        Assert.Equal("503 introspection_unavailable", (await _api.DecideAsync("GET /read", Token)).Verdict());

        Answer(Good);
        Assert.Equal("allowed", (await _api.DecideAsync("GET /read", Token)).Verdict());
    }

    [Fact]
    public async Task Call_SendsFormEncodedBasicCredentials_AndTheAnswerFillsHeaders()
    {
        Answer(Good);
        var decision = await _api.DecideAsync("GET /read", Token);

        Assert.Contains("Basic " + Convert.ToBase64String(Encoding.ASCII.GetBytes("gate%3Away:s+%2B")), _server.LastHead);
        Assert.Equal(("ann", "read"), (decision.Header("x-auth-principal"), decision.Header("x-auth-scopes")));
        Assert.Equal("https://login.test", decision.Header("x-issuer"));
    }

    [Fact]
    public async Task CachedAnswer_SkipsNoScopeRuleOrExpiry_AndServesNoOtherAuthorizer()
    {
        Answer($"{Good}, 'exp': {TestApi.Start.ToUnixTimeSeconds() + 30}");
        await _api.DecideAsync("GET /read", Token);

        Assert.Equal(("allowed", true), (_api.Decide("GET /read", Token).Verdict(), _api.Decide("GET /read", Token).CacheHit));
        Assert.Equal("403 missing_scope", _api.Decide("GET /write", Token).Verdict());
        Assert.Equal("403 rule_failed", _api.Decide("GET /users/bob", Token).Verdict());
        Assert.Equal("401 wrong_audience", (await _api.DecideAsync("GET /other", Token)).Verdict());

        _api.Advance(30);
        Assert.Equal("401 expired", (await _api.DecideAsync("GET /read", Token)).Verdict());
    }

    [Fact]
    public async Task RevokedToken_IsDenied_OnceTheResultTtlHasPassed()
    {
        Answer(Good);
        await _api.DecideAsync("GET /read", Token);
        Answer("'active': false");

        _api.Advance(59);
        Assert.Equal("allowed", _api.Decide("GET /read", Token).Verdict());
        _api.Advance(1);
        Assert.Equal("401 inactive_token", (await _api.DecideAsync("GET /read", Token)).Verdict());
    }

    [Fact]
    public async Task FirstRequests_AtOnce_ShareOneCall()
    {
        var release = _server.Hold("/introspect", Json(Good));
        var checks = Enumerable.Range(0, 20).Select(_ => _api.DecideAsync("GET /read", Token)).ToList();
        release();

        Assert.All(await Task.WhenAll(checks), decision => Assert.Equal("allowed", decision.Verdict()));
        Assert.Equal(1, _server.Calls("/introspect"));
    }

    [Fact]
    public void FloodOfBadTokens_EvictsNoGoodOne()
    {
        var cache = new IntrospectionCache(TimeSpan.FromMinutes(1), _api.Clock);
        var good = new BearerToken("good"u8.ToArray());
        var identity = new BearerIdentity(System.Text.Json.JsonElement.Parse(Json(Good)), new TokenLifetime(0, double.PositiveInfinity));
        cache.Add(good, new AuthorizerResult(identity), answerBytes: 100, _api.Clock.GetTimestamp());

        var rejected = new AuthorizerResult(new Denial(Reason.InactiveToken, "inactive"));
        var bad = Enumerable.Range(0, 1000)
            .Select(number => new BearerToken(Encoding.ASCII.GetBytes($"{number}".PadRight(30_000))))
            .ToList();
        bad.ForEach(token => cache.Add(token, rejected, answerBytes: 20, _api.Clock.GetTimestamp()));

        Assert.Same(identity, cache.Find(good)?.Identity);
        Assert.Equal((false, true), (cache.Find(bad[0]).HasValue, cache.Find(bad[^1]).HasValue));
    }

    [Fact]
    [Slow]
    public async Task FloodOfBadTokens_QueuesNoMoreThanTheLimit_AndCachedTokensStillPass()
    {
        Answer(Good);
        await _api.DecideAsync("GET /read", Token);
        _server.Hold("/introspect", Json("'active': false"));

        // One call runs, the queue fills, and the last is turned away while the clock stands still.
        var flood = Enumerable.Range(0, CallLimit.MaxWaitingCalls + 2)
            .Select(number => _api.DecideAsync("GET /read", $"authorization: Bearer bad{number}"))
            .ToList();

        Assert.Contains("already waiting", (await await Task.WhenAny(flood)).Detail);
        Assert.Equal("allowed", _api.Decide("GET /read", Token).Verdict());
        await Wait.Until(() =>
        {
            _api.Advance(5);
            return flood.TrueForAll(check => check.IsCompleted);
        });
        Assert.All(await Task.WhenAll(flood), decision => Assert.Equal("503 introspection_unavailable", decision.Verdict()));
    }

    [Theory]
    [InlineData("authorization: Bearer ")]
    [InlineData("authorization: Basic YTpi")]
    [InlineData("authorization: Bearer é")]
    public void Value_ThatCannotBeAToken_CostsNoCall(string header) =>
        Assert.Equal("401 malformed_token", _api.Decide("GET /read", header).Verdict());

    [Theory]
    [InlineData("{'scope': 'read'}", "allowed")]
    [InlineData("{'scope': 'other'}", "missing_scope")]
    [InlineData("{'active': false}", "inactive_token")]
    public async Task TestCase_GivesTheAnswerAsItsClaims(string claims, string expected)
    {
        var credentials = new CaseCredentials(System.Text.Json.JsonElement.Parse(claims.Replace('\'', '"')), null, null, null);
        var testCase = new TestCase("", default, TestApi.RequestOf("GET /read"), credentials, new(null, null, null, null, null, []));
        var decision = await new CaseRunner(Configs.Valid(Config()), _api.Clock).RunAsync(testCase);

        Assert.Equal(expected, decision.Reason.Name);
    }

    [Theory]
    [InlineData("url: 'https://i.test', clientId: a, clientSecret: b", "no `audience`")]
    [InlineData("url: 'http://i.test', clientId: a, clientSecret: b, audience: c", "insecureHttp")]
    [InlineData("url: 'https://i.test', clientId: a, clientSecret: b, audience: []", "empty")]
    public void Setting_ThatWouldWidenAccess_IsAnError(string settings, string cause)
    {
        var loaded = Configs.Load($"authorizers: {{a: {{type: introspection, {settings}}}}}\nroutes: {{GET /: {{authorizer: a}}}}");

        Assert.Contains(cause, Assert.Single(loaded.Errors).ToString());
    }

    private static string Json(string members) => $"{{{members.Replace('\'', '"')}}}";

    private void Answer(string members) => _server.Answer("/introspect", Json(members));

    private string Config() => $$$"""
        x-endpoint: &endpoint {type: introspection, url: "{{{_server.Url}}}/introspect", clientId: "gate:way", clientSecret: "s +"}
        authorizers:
          opaque: {<<: *endpoint, audience: books, issuer: "https://login.test", maxConcurrency: 1}
          other: {<<: *endpoint, audience: other}
        defaults: {authorizer: opaque}
        routes:
          GET /read: {scopes: read, headers: {x-issuer: $context.authorizer.claims.iss}}
          GET /write: {scopes: write}
          GET /users/{id}: {require: {claim: sub, equals: $request.path.id}}
          GET /other: {authorizer: other}
        """;
}
