using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Tests.Authorizers.Jwt;

// Every authorizer that decides here has a key file, so that nothing calls AWS.
public sealed class CognitoTests
{
    private const string Issuer = "https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_AbC";
    private const string Pool = "type: cognito, userPoolId: [eu-west-1_AbC, us-east-2_Two]";
    private const string Access = "'token_use': 'access', 'aud': null, 'client_id': 'web', 'scope': 'books/read'";
    private const string Id = "'token_use': 'id', 'aud': 'web'";

    [Theory]
    [InlineData(Issuer, "allowed")]
    [InlineData("https://issuer-cognito-idp.eu-west-1.amazonaws.com/eu-west-1_AbC", "allowed")]
    [InlineData("https://cognito-idp.us-east-2.amazonaws.com/us-east-2_Two", "allowed")]
    [InlineData("https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_Other", "401 wrong_issuer")]
    [InlineData("https://cognito-idp.us-east-2.amazonaws.com/eu-west-1_AbC", "401 wrong_issuer")]
    public void Issuer_IsEitherHostOfAListedPool(string issuer, string expected)
    {
        using var api = Api("http", Pool);

        Assert.Equal(expected, api.Decide("GET /", Tokens.Bearer($"{{'iss': '{issuer}', {Id}}}")).Verdict());
    }

    [Fact]
    public void Keys_AreUnderEachIssuer()
    {
        var config = Configs.Valid("authorizers: {pool: {type: cognito, userPoolId: eu-west-1_AbC}}\nroutes: {GET /: {authorizer: pool}}");

        Assert.Equal(
            [Issuer + "/.well-known/jwks.json", Issuer.Replace("//", "//issuer-") + "/.well-known/jwks.json"],
            ((JwtConfig)config.Authorizers[0]).Issuers.Select(issuer => ((KeyUrl)issuer.Keys!).Url.AbsoluteUri));
    }

    [Theory]
    [InlineData("http", "", "/", Access, "allowed")]
    [InlineData("http", "", "/", Id, "allowed")]
    [InlineData("http", "", "/", "'aud': 'web'", "401 wrong_token_use")]
    [InlineData("http", "", "/", "'token_use': 'refresh'", "401 wrong_token_use")]
    [InlineData("http", "", "/scoped", Id, "403 missing_scope")]
    [InlineData("http", ", clientIds: web", "/", Access, "allowed")]
    [InlineData("http", ", clientIds: web", "/", Id, "allowed")]
    [InlineData("http", ", clientIds: app", "/", Access, "401 wrong_audience")]
    [InlineData("http", ", clientIds: app", "/", Id, "401 wrong_audience")]
    [InlineData("http", ", tokenUse: access", "/", Id, "401 wrong_token_use")]
    [InlineData("http", ", tokenUse: id", "/", Access, "401 wrong_token_use")]
    [InlineData("http", ", issuer: 'https://local.test/pool'", "/", Id, "401 wrong_issuer")]
    [InlineData("rest", "", "/", Id, "allowed")]
    [InlineData("rest", "", "/", Access, "401 wrong_token_use")]
    [InlineData("rest", "", "/scoped", Access, "allowed")]
    [InlineData("rest", "", "/scoped", Id + ", 'scope': 'books/read'", "401 wrong_token_use")]
    [InlineData("rest", "", "/scoped", "'token_use': 'access', 'scope': 'other'", "401 missing_scope")]
    [InlineData("rest", ", tokenUse: access", "/", Access, "allowed")]
    public void Token_MustBeOfTheRightKindAndClient(string type, string settings, string path, string claims, string expected)
    {
        using var api = Api(type, Pool + settings);
        var token = Tokens.Bearer($"{{'iss': '{Issuer}', {claims}}}");

        // Being cached by way of another route changes nothing.
        api.Decide(path == "/" ? "GET /scoped" : "GET /", token);

        Assert.Equal(expected, api.Decide($"GET {path}", token).Verdict());
    }

    [Theory]
    [InlineData(Pool, "/", Id + ", 'exp': 1", 401, """{"message":"The incoming token has expired"}""")]
    [InlineData(Pool, "/", Access, 401, """{"message":"Unauthorized"}""")]
    [InlineData($"type: jwt, issuer: '{Issuer}', audience: web", "/", Access, 401, """{"message":"Unauthorized"}""")]
    [InlineData(
        $"type: jwt, issuer: '{Issuer}', audience: api", "/scoped", "'token_use': 'access'", 403, """{"Message":"Access Denied"}""")]
    public void RestApi_RefusesInItsOwnWords(string authorizer, string path, string claims, int status, string body)
    {
        using var api = Api("rest", authorizer);
        var decision = api.Decide($"GET {path}", Tokens.Bearer($"{{'iss': '{Issuer}', {claims}}}"));

        Assert.Equal((status, body, null), (decision.Status, decision.Body(), decision.Header("www-authenticate")));
    }

    [Theory]
    [InlineData("userPoolId: eu-west-1_AbC, issuer: 'https://cognito-idp.us-east-2.amazonaws.com/eu-west-1_AbC'", "eu-west-1_AbC")]
    [InlineData($"userPoolId: [eu-west-1_AbC, us-east-2_Two], issuer: '{Issuer}'", "us-east-2_Two")]
    [InlineData($"userPoolId: eu-west-1_AbC, issuer: ['{Issuer}', 'https://cognito-idp.us-east-2.amazonaws.com/eu-west-1_AbC']", null)]
    [InlineData("issuer: 'https://local.test/pool'", null)]
    public void Issuer_ThatReplacesAPoolsOwn_GetsAWarning(string settings, string? droppedPool)
    {
        var loaded = Configs.Load($"authorizers: {{users: {{type: cognito, clientIds: web, {settings}}}}}\n" + Configs.Routes("GET /!"));

        Assert.NotNull(loaded.Complete);
        Assert.Equal(droppedPool is null ? 0 : 1, loaded.Warnings.Count);
        Assert.All(loaded.Warnings, warning => Assert.Contains($"the pool `{droppedPool}`", warning.ToString()));
    }

    private static TestApi Api(string type, string authorizer) => new($"api: {{type: {type}}}\n"
        + $"authorizers: {{pool: {{{authorizer}, jwksFile: '${{env:JWKS}}'}}}}\ndefaults: {{authorizer: pool}}\n"
        + Configs.Routes("GET /", "GET /scoped: {scopes: books/read}"));
}
