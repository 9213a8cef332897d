namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class ClaimTests
{
    private const string InsufficientScope = """Bearer scope="read admin" error="insufficient_scope" error_description=""";

    private const string Routes = "routes: {GET /: , GET /scoped: {scopes: [read, admin]}}";

    [Theory]
    [InlineData("{'aud': ['other', 'api']}", "allowed")]
    [InlineData("{'aud': null, 'client_id': 'api'}", "allowed")]
    [InlineData("{'aud': 'other', 'client_id': 'api'}", "401 wrong_audience")]
    [InlineData("{'aud': [], 'client_id': 'api'}", "401 wrong_audience")]
    [InlineData("{'aud': null, 'azp': 'api', 'cid': 'api'}", "401 wrong_audience")]
    [InlineData("{'aud': 'api/'}", "401 wrong_audience")]
    [InlineData("{'aud': 'API'}", "401 wrong_audience")]
    [InlineData("{'aud': 'other api'}", "401 wrong_audience")]
    [InlineData("{'aud': [['api']]}", "401 wrong_audience")]
    [InlineData("{'aud': {'api': true}}", "401 wrong_audience")]
    [InlineData("{'iss': null}", "401 wrong_issuer")]
    [InlineData("{'iss': ['https://issuer.test']}", "401 wrong_issuer")]
    [InlineData("{'iat': null}", "allowed")]
    [InlineData("{'exp': null}", "401 malformed_token")]
    [InlineData("{'exp': '2000000000'}", "401 malformed_token")]
    [InlineData("{'exp': 1704164645000}", "401 malformed_token")]
    [InlineData("{'exp': 1e999}", "401 malformed_token")]
    [InlineData("{'exp': -1}", "401 expired")]
    [InlineData("{'nbf': 'soon'}", "401 malformed_token")]
    [InlineData("{'token_use': 'id'}", "allowed")]
    public void Claims_AreCheckedAsApiGatewayDoes_EveryTime(string claims, string expected)
    {
        using var api = new TestApi(Configs.Closed + Routes);
        var token = Tokens.Bearer(claims);

        Assert.Equal((expected, expected), (api.Decide("GET /", token).Verdict(), api.Decide("GET /", token).Verdict()));
    }

    [Theory]
    [InlineData("", "exp", 1, "allowed")]
    [InlineData("", "exp", 0, "401 expired")]
    [InlineData("", "exp", -120, "401 expired")]
    [InlineData("", "nbf", 0, "allowed")]
    [InlineData("", "nbf", 1, "401 not_yet_valid")]
    [InlineData("", "iat", 1, "401 not_yet_valid")]
    [InlineData(", clockSkew: 1m", "exp", -59, "allowed")]
    [InlineData(", clockSkew: 1m", "exp", -60, "401 expired")]
    [InlineData(", clockSkew: 1m", "iat", 60, "allowed")]
    [InlineData(", clockSkew: 1m", "nbf", 61, "401 not_yet_valid")]
    public void Times_HaveNoLeewayButTheClockSkew(string settings, string claim, int offset, string expected)
    {
        using var api = new TestApi(Configs.Closed.Replace(Configs.Jwt, Configs.Jwt + settings) + Routes);

        Assert.Equal(expected, api.Decide("GET /", Tokens.Bearer($"{{'{claim}': {Tokens.Now + offset}}}")).Verdict());
    }

    [Theory]
    [InlineData("{'scope': 'openid  read'}", true)]
    [InlineData("{'scope': ['openid', 'admin']}", true)]
    [InlineData("{'scp': 'openid read'}", true)]
    [InlineData("{'scp': [1, 'read']}", true)]
    [InlineData("{'scope': 'openid', 'scp': 'read'}", false)]
    [InlineData("{'scope': 'READ reader read:all openid,read'}", false)]
    [InlineData("{'scope': '*'}", false)]
    [InlineData("{'scope': {'read': true}}", false)]
    [InlineData("{'roles': ['read'], 'permissions': ['read']}", false)]
    [InlineData("{}", false)]
    public void Scopes_AnyOneOfTheRoutes_IsEnough(string claims, bool passes)
    {
        using var api = new TestApi(Configs.Closed + Routes);
        var token = Tokens.Bearer(claims);

        Assert.Equal("allowed", api.Decide("GET /", token).Verdict());
        Assert.Equal(passes ? "allowed" : "403 missing_scope", api.Decide("GET /scoped", token).Verdict());
    }

    [Theory]
    [InlineData("/inherits", "read", "allowed")]
    [InlineData("/inherits", "write", "403 missing_scope")]
    [InlineData("/own", "read", "403 missing_scope")]
    [InlineData("/own", "write", "allowed")]
    [InlineData("/lifted", "", "allowed")]
    [InlineData("/open", "", "allowed")]
    public void DefaultScopes_HoldUnlessTheRouteHasItsOwn(string path, string scope, string expected)
    {
        using var api = new TestApi(Configs.Authorizers + "defaults: {authorizer: users, scopes: read}\n"
            + Configs.Routes("GET /inherits", "GET /own: {scopes: write}", "GET /lifted: {scopes: []}", "GET /open: {authorizer: none}"));

        Assert.Equal(expected, api.Decide($"GET {path}", Tokens.Bearer($"{{'scope': '{scope}'}}")).Verdict());
    }

    [Theory]
    [InlineData("/scoped", null, "Bearer")]
    [InlineData("/", "", """Bearer scope="" error="invalid_token" error_description="token contains an invalid number of segments" """)]
    [InlineData("/scoped", "{'exp': 1}", """Bearer scope="read admin" error="invalid_token" error_description="the token has expired" """)]
    [InlineData(
        "/", "{'aud': 'x'}", """Bearer scope="" error="invalid_token" error_description="the token does not have a valid audience" """)]
    [InlineData("/scoped", "{'scope': 'write'}", InsufficientScope + "\"expected scopes: [read admin]\"")]
    [InlineData("/scoped", "{'scp': []}", InsufficientScope + "\"expected scopes: [read admin]\"")]
    [InlineData("/scoped", "{}", InsufficientScope + "\"expected scopes within the token\"")]
    public void Refusal_HasApiGatewaysBodyAndChallenge(string path, string? claims, string challenge)
    {
        using var api = new TestApi(Configs.Closed + Routes);
        var decision = api.Decide($"GET {path}", claims switch { null => [], "" => ["authorization: "], _ => [Tokens.Bearer(claims)] });

        Assert.Equal(challenge.TrimEnd(), decision.Header("www-authenticate"));
        Assert.Equal(
            challenge.Contains(InsufficientScope) ? (403, """{"message":"Forbidden"}""") : (401, """{"message":"Unauthorized"}"""),
            (decision.Status, decision.Body()));
    }
}
