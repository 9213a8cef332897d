namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class SignedUserInfoTests : IDisposable
{
    private const string JwtContentType = "content-type: application/jwt; charset=utf-8\r\n";
    private const string UsualAnswer = """{"iss":"https://issuer.test","aud":"web","sub":"ann","email":"ann@corp.test"}""";

    private readonly StubServer _issuer = new();
    private readonly TestApi _api;

    public SignedUserInfoTests()
    {
        _issuer.Answer("/keys", TestKey.Jwks(TestKey.Rsa.Jwk(), TestKey.P256.Jwk()));
        _api = new TestApi($$"""
            authorizers:
              users:
                type: jwt
                issuer: [https://issuer.test, https://other.test]
                audience: api
                algorithms: RS256
                jwksUri: {{_issuer.Url}}/keys
                userInfoUrl: {{_issuer.Url}}/userinfo
            routes:
              GET /: {authorizer: users, headers: {x-email: $context.authorizer.userInfo.email} }
            """);
    }

    [Theory]
    [InlineData(JwtContentType, "")]
    [InlineData(JwtContentType, "\r\n")]
    [InlineData("content-type: application/json\r\n", "")]
    [InlineData("", "")]
    public async Task SignedAnswer_IsVerifiedAndUsed_WhateverItsContentType(string headers, string ending)
    {
        _issuer.Answer("/userinfo", Sign("{}") + ending, headers: headers);

        Assert.Equal("ann@corp.test", (await CheckAsync()).Header("x-email"));
        Assert.Contains("application/jwt", _issuer.LastHead);
    }

    [Theory]
    [InlineData("{'iss': null, 'aud': null}", "allowed", null)]
    [InlineData("{'aud': ['x', 'web']}", "allowed", null)]
    [InlineData("{'aud': 'api'}", "allowed", null)]
    [InlineData("{'iat': 1704164650, 'nbf': 1704164650, 'exp': 1704165000}", "allowed", null)]
    [InlineData("{'sub': 'bob'}", "401 userinfo_rejected", "`sub`")]
    [InlineData("{'iss': 'https://other.test'}", "503 userinfo_unavailable", "`iss`")]
    [InlineData("{'iss': 7}", "503 userinfo_unavailable", "`iss`")]
    [InlineData("{'aud': 'another-client'}", "503 userinfo_unavailable", "`aud`")]
    [InlineData("{'exp': 1704160000}", "503 userinfo_unavailable", "expired")]
    [InlineData("{'nbf': 1704169000}", "503 userinfo_unavailable", "ahead")]
    [InlineData("{'exp': 'soon'}", "503 userinfo_unavailable", "not a number")]
    public async Task SignedAnswer_MustBeForThisIssuerClientSubjectAndTime(string edits, string expected, string? detail)
    {
        _issuer.Answer("/userinfo", Sign(edits), headers: JwtContentType);

        var exchange = await CheckAsync();

        Assert.Equal(expected, exchange.Verdict());
        Assert.Contains(detail ?? "", exchange.Detail ?? "");
    }

    [Theory]
    [InlineData("forged", "signature")]
    [InlineData("unsigned", "`none`")]
    [InlineData("unlisted algorithm", "`ES256`")]
    [InlineData("unknown key", "`kid`")]
    [InlineData("encrypted", "encrypted")]
    public async Task Answer_WithoutTheIssuersSignature_IsAFailure_AndIsNotCached(string kind, string detail)
    {
        var unsigned = Tokens.Sign("""{"alg":"none"}""", UsualAnswer, TestKey.Rsa);
        var answers = new Dictionary<string, string>
        {
            ["forged"] = Sign("{}", TestKey.Other with { Id = "rsa" }),
            ["unsigned"] = unsigned[..(unsigned.LastIndexOf('.') + 1)],
            ["unlisted algorithm"] = Sign("{}", TestKey.P256),
            ["unknown key"] = Sign("{}", TestKey.Other),
            ["encrypted"] = Sign("{}") + ".AAAA.AAAA",
        };
        _issuer.Answer("/userinfo", answers[kind], headers: JwtContentType);

        var exchange = await CheckAsync();

        Assert.Equal("503 userinfo_unavailable", exchange.Verdict());
        Assert.Contains(detail, exchange.Detail);
        _issuer.Answer("/userinfo", Sign("{}"), headers: JwtContentType);
        Assert.Equal("allowed", (await CheckAsync()).Verdict());
    }

    [Fact]
    public async Task Answer_SignedWithANewKey_RefetchesTheKeys()
    {
        await _api.Builder.FetchKeysAsync();
        _issuer.Answer("/keys", TestKey.Jwks(TestKey.Rsa.Jwk(), TestKey.Other.Jwk()));
        _issuer.Answer("/userinfo", Sign("{}", TestKey.Other), headers: JwtContentType);
        _api.Advance(10);

        Assert.Equal("allowed", (await CheckAsync()).Verdict());
    }

    public void Dispose()
    {
        _api.Dispose();
        _issuer.Dispose();
    }

    private static string Sign(string edits, TestKey? key = null)
    {
        key ??= TestKey.Rsa;
        return Tokens.Sign($$"""{"alg":"{{key.Algorithm}}","kid":"{{key.Id}}"}""", Tokens.Edit(UsualAnswer, edits), key);
    }

    private Task<Exchange> CheckAsync() => _api.DecideAsync("GET /", Tokens.Bearer("{'azp': 'web'}"));
}
