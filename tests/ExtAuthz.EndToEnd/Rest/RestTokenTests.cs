namespace ExtAuthz.EndToEnd.Rest;

[Collection(nameof(RestApi))]
public sealed class RestTokenTests(RestApi api)
{
    private const string Id = """{"token_use": "id", "aud": "web"}""";
    private const string Access = """{"token_use": "access", "aud": null, "client_id": "web", "scope": "shop/write"}""";
    private const string Unauthorized = """401 UnauthorizedException {"message":"Unauthorized"}""";

    [Theory]
    [InlineData("plain", Id, "200")]
    [InlineData("plain", Access, Unauthorized)]
    [InlineData("scoped", Access, "200")]
    [InlineData("scoped", Id, Unauthorized)]
    [InlineData("scoped", """{"token_use": "id", "aud": "web", "scope": "shop/write"}""", Unauthorized)]
    [InlineData("scoped", """{"token_use": "access", "aud": null, "client_id": "web", "scope": "other"}""", Unauthorized)]
    [InlineData("plain", """{"token_use": "id", "aud": "other"}""", Unauthorized)]
    [InlineData("plain", """{"aud": "web"}""", Unauthorized)]
    [InlineData(
        "plain",
        """{"token_use": "id", "aud": "web", "iat": 1000, "exp": 2000}""",
        """401 UnauthorizedException {"message":"The incoming token has expired"}""")]
    public async Task Cognito_TakesIdTokensWithoutScopes_AndAccessTokensWithThem(string route, string claims, string expected) =>
        Assert.Equal(expected, RestApi.Describe(await api.Service.Check($"GET /prod/pool/{route}", api.Issuer.Mint(claims))));

    [Fact]
    public async Task CachedIdToken_IsStillRefusedWhereScopesAreAsked()
    {
        var bare = Request.Get("/prod/pool/plain").Header("authorization", api.Issuer.Mint(Id));

        Assert.Equal((200, "allowed"), (await api.Service.Check(bare)).Outcome);
        Assert.Equal((401, "wrong_token_use"), (await api.Service.Check(bare with { Target = "/prod/pool/scoped" })).Outcome);
    }

    [Fact]
    public async Task NoToken_Is401() => Assert.Equal(Unauthorized, RestApi.Describe(await api.Service.Check("GET /prod/pool/plain")));

    [Fact]
    public async Task JwtAuthorizer_AnswersAMissingScopeWith403()
    {
        var answer = await api.Service.Check("GET /prod/users", api.Issuer.Mint(new { scope = "other" }));

        Assert.Equal((403, """{"Message":"Access Denied"}"""), (answer.Status, answer.Body));
        Assert.True((await api.Service.Check("GET /prod/users", api.Issuer.Mint(new { scope = "read" }))).Allowed);
    }
}
