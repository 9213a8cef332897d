namespace ExtAuthz.Tests.Authorizers;

/// <summary>Every type of authorizer finds its source, and denies duplicates of it, in the same way.</summary>
public sealed class IdentitySourcesTests
{
    private const string Cookie = "$request.cookie.session";
    private const string Header = "$request.header.X-Token";
    private const string Query = "$request.querystring.accessToken";

    private static readonly string Token = Tokens.Make("{'token_use': 'access'}");

    [Theory]
    [InlineData(Cookie, "/", "cookie: session=TOKEN", "allowed")]
    [InlineData(Cookie, "/", "cookie: theme=dark; list=a,b; session=TOKEN; xsession=1", "allowed")]
    [InlineData(Cookie, "/", "cookie: theme=dark|cookie: session=\"TOKEN\"", "allowed")]
    [InlineData(Cookie, "/", "cookie: session=Bearer%20TOKEN", "allowed")]
    [InlineData(Cookie, "/?session=TOKEN", "cookie: Session=TOKEN; a=session=TOKEN|session: TOKEN", "401 missing_identity")]
    [InlineData(Cookie, "/", "cookie: session=TOKEN; session=other", "401 repeated_identity")]
    [InlineData(Cookie, "/", "cookie: session=other|cookie: session=TOKEN", "401 repeated_identity")]
    [InlineData(Cookie, "/", "cookie: SESSION=other; session=TOKEN", "401 repeated_identity")]
    [InlineData(Cookie, "/", "cookie: %73ession=other; session=TOKEN", "401 repeated_identity")]
    [InlineData(Cookie, "/", "cookie: a=b, session=other; session=TOKEN", "401 repeated_identity")]
    [InlineData(Header, "/", "x-token: TOKEN|x-token-id: 1", "allowed")]
    [InlineData(Header, "/", "x-token: TOKEN|x_token: other", "401 repeated_identity")]
    [InlineData(Header, "/", "x.token: other|x-token: TOKEN", "401 repeated_identity")]
    [InlineData(Header, "/", "x-token: Bearer TOKEN,Bearer other", "401 repeated_identity")]
    [InlineData(Query, "/?accessToken=TOKEN&access=1", "", "allowed")]
    [InlineData(Query, "/?AccessToken=other&accessToken=TOKEN", "", "401 repeated_identity")]
    [InlineData(Query, "/?accessToken=TOKEN&accessToken[]=other", "", "401 repeated_identity")]
    [InlineData(Query, "/?accessToken=TOKEN&a=1;accessToken=other", "", "401 repeated_identity")]
    public async Task Source_MustOccurOnce_InAnySpelling(string source, string target, string headers, string expected)
    {
        using var function = new StubServer();
        function.Answer("/", """{"isAuthorized":true}""");
        string[] authorizers =
        [
            Configs.Jwt,
            "type: cognito, issuer: 'https://issuer.test', clientIds: api, jwksFile: '${env:JWKS}'",
            $"type: lambda, url: '{function.Url}', simpleResponses: true",
        ];
        var lines = headers.Replace("TOKEN", Token).Split('|', StringSplitOptions.RemoveEmptyEntries);

        foreach (var authorizer in authorizers)
        {
            using var api = Api($"{authorizer}, identitySource: {source}");
            Assert.Equal(expected, (await api.DecideAsync("GET " + target.Replace("TOKEN", Token), lines)).Verdict());
        }
    }

    [Theory]
    [InlineData("x-token", "x_token")]
    [InlineData("sec-websocket-protocol", "sec_websocket_protocol")]
    public async Task Duplicate_InAnotherSpelling_IsDeniedOnceTheAnswerIsCachedToo(string name, string otherSpelling)
    {
        using var function = new StubServer();
        function.Answer("/", """{"isAuthorized":true}""");
        using var api = Api($"type: lambda, url: '{function.Url}', simpleResponses: true, identitySource: $request.header.{name}");

        Assert.Equal("allowed", (await api.DecideAsync("GET /", $"{name}: good")).Verdict());
        Assert.Equal("401 repeated_identity", (await api.DecideAsync("GET /", $"{name}: good", $"{otherSpelling}: other")).Verdict());
    }

    [Fact]
    public async Task FunctionsAnswer_IsCachedByTheNamedCookieAlone()
    {
        using var function = new StubServer();
        function.Answer("/", """{"isAuthorized":true}""");
        using var api = Api($"type: lambda, url: '{function.Url}', simpleResponses: true, identitySource: {Cookie}");

        Assert.False((await api.DecideAsync("GET /", "cookie: session=a; theme=dark")).CacheHit);
        Assert.True((await api.DecideAsync("GET /", "cookie: theme=light; session=a")).CacheHit);
        Assert.False((await api.DecideAsync("GET /", "cookie: session=b; theme=dark")).CacheHit);
        Assert.Contains("`session` cookie", (await api.DecideAsync("GET /", "cookie: theme=dark")).Detail);
    }

    [Fact]
    public async Task TokenAuthorizer_ValidatesTheNamedCookieAlone()
    {
        using var function = new StubServer();
        function.Answer("/", """{"errorMessage":"Unauthorized"}""");
        var authorizer = $"type: lambda, url: '{function.Url}', eventType: token, identityValidationExpression: '^a+$'";
        using var api = new TestApi(
            $"api: {{type: rest}}\nauthorizers: {{users: {{{authorizer}, identitySource: {Cookie}}}}}\n" + Configs.Routes("GET /!"));

        Assert.Equal("401 authorizer_unauthorized", (await api.DecideAsync("GET /", "cookie: theme=dark; session=aaa")).Verdict());
        Assert.Equal("401 malformed_token", (await api.DecideAsync("GET /", "cookie: theme=aaa; session=b")).Verdict());
    }

    [Theory]
    [InlineData("sec-websocket-protocol: bearer, abc")]
    [InlineData("sec-websocket-protocol: bearer|sec-websocket-protocol: abc")]
    public async Task SubprotocolList_IsOneValueToAFunction(string headers)
    {
        using var function = new StubServer();
        function.Answer("/", """{"isAuthorized":true}""");
        using var api = Api(
            $"type: lambda, url: '{function.Url}', simpleResponses: true, identitySource: $request.header.Sec-WebSocket-Protocol");

        Assert.Equal("allowed", (await api.DecideAsync("GET /", headers.Split('|'))).Verdict());
    }

    private static TestApi Api(string authorizer) => new($"authorizers: {{users: {{{authorizer}}}}}\n" + Configs.Routes("GET /!"));
}
