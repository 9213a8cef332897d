namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class UserInfoTests : IDisposable
{
    private const string Path = "/userinfo";
    private const string Verified = """{"sub":"ann","email":"ann@corp.test","email_verified":"true"}""";

    private static readonly string Token = Tokens.Bearer();

    private readonly StubServer _issuer = new();
    private readonly TestApi _api;

    public UserInfoTests()
    {
        _issuer.Answer(Path, Verified);
        _api = new TestApi(Configs.Closed.Replace(Configs.Jwt, $"{Configs.Jwt}, userInfoUrl: '{_issuer.Url}{Path}'") + """
            routes:
              GET /plain:
              GET /:
                require: {value: $context.authorizer.userInfo.email_verified, equals: true}
                headers: {x-email: $context.authorizer.userInfo.email}
            """);
    }

    [Fact]
    public async Task Attributes_AreKeptForSixtySeconds_ForThatTokenAlone()
    {
        Assert.Equal("ann@corp.test", (await _api.DecideAsync("GET /", Token)).Header("x-email"));
        Assert.Contains(Tokens.Make(), _issuer.LastHead);
        _issuer.Answer(Path, "", 401);

        _api.Advance(59.999);
        Assert.Equal("allowed", _api.Decide("GET /", Token).Verdict());
        Assert.Equal("401 userinfo_rejected", await GetAsync(Tokens.Bearer("{'jti': 'another'}")));
        _api.Advance(0.001);
        Assert.Equal("401 userinfo_rejected", await GetAsync(Token));
    }

    [Theory]
    [InlineData(200, """{"sub":"ann","email_verified":"false"}""", "403 rule_failed")]
    [InlineData(200, """{"sub":"bob","email_verified":true}""", "401 userinfo_rejected")]
    [InlineData(200, """{"email_verified":true}""", "401 userinfo_rejected")]
    [InlineData(400, Verified, "401 userinfo_rejected")]
    [InlineData(429, Verified, "503 userinfo_unavailable")]
    [InlineData(200, "<html>", "503 userinfo_unavailable")]
    public async Task Answer_ThatDoesNotVouchForTheSubject_Refuses_AndAFailureIsNotKept(int status, string body, string expected)
    {
        _issuer.Answer(Path, body, status);
        Assert.Equal(expected, await GetAsync(Token));

        _issuer.Answer(Path, Verified);
        Assert.Equal(expected == "503 userinfo_unavailable" ? "allowed" : expected, await GetAsync(Token));
    }

    [Fact]
    public void Issuer_IsAskedOnlyAboutAGoodToken_OnARouteThatNeedsIt()
    {
        Assert.Equal("allowed", _api.Decide("GET /plain", Token).Verdict());
        Assert.Equal("401 expired", _api.Decide("GET /", Tokens.Bearer("{'exp': 1}")).Verdict());
        Assert.Equal(0, _issuer.Calls(Path));
    }

    [Fact]
    public async Task SimultaneousChecks_ShareOneCall_WhichEndsAfterFiveSeconds()
    {
        _issuer.Hold(Path, Verified);
        var checks = Enumerable.Range(0, 20).Select(_ => GetAsync(Token)).ToList();
        await Wait.Until(() => _issuer.Calls(Path) > 0);
        _api.Advance(5);

        Assert.All(await Task.WhenAll(checks), verdict => Assert.Equal("503 userinfo_unavailable", verdict));
        Assert.Equal(1, _issuer.Calls(Path));
    }

    [Fact]
    public async Task Redirect_IsFollowedWithTheToken_OnlyWithinTheOrigin()
    {
        using var elsewhere = new StubServer();
        elsewhere.Answer(Path, "", 401);
        _issuer.Answer(Path, "", 307, $"location: {elsewhere.Url}{Path}\r\n");
        var failed = await _api.DecideAsync("GET /", Token);
        Assert.Equal(("503 userinfo_unavailable", 0), (failed.Verdict(), elsewhere.Calls(Path)));
        Assert.Contains("another origin", failed.Detail);

        _issuer.Answer(Path, "", 301, $"location: {Path}/\r\n");
        _issuer.Answer(Path + "/", Verified);
        Assert.Equal("allowed", await GetAsync(Token));
        Assert.Contains(Tokens.Make(), _issuer.LastHead);
    }

    public void Dispose()
    {
        _api.Dispose();
        _issuer.Dispose();
    }

    private async Task<string> GetAsync(string token) => (await _api.DecideAsync("GET /", token)).Verdict();
}
