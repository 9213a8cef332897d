namespace ExtAuthz.EndToEnd.Cors;

public sealed class CorsFixture : ServiceFixture
{
    internal override string Config => ExampleConfig.Read("cors.yaml", ("https://login.example/", Issuer.Url)) + """
          GET /plain: {authorizer: users, integration: books, scopes: admin}
          OPTIONS /own: {authorizer: users, integration: books}
          ANY /closed: {authorizer: none, integration: books, throttle: {rate: 0, burst: 0}}
        """;
}

public sealed class CorsTests(CorsFixture fixture) : IClassFixture<CorsFixture>
{
    private const string App = "https://app.example";

    private static readonly string[] OnAnswers = ["allow-credentials: true", $"allow-origin: {App}", "expose-headers: etag"];

    private Service Service => fixture.Service;

    private string Token => fixture.Issuer.Mint(new { aud = "books" });

    [Theory]
    [InlineData("/books/1")]
    [InlineData("/plain")]
    [InlineData("/nowhere")]
    [InlineData("/closed")]
    public async Task Preflight_MatchedByAnyOrByNothing_IsAnsweredByTheService(string path)
    {
        var answer = await Service.Check(Preflight(path, App, "POST", "Content-Type, authorization"));

        Assert.Equal((204, "preflight", ""), (answer.Status, answer.Reason, answer.Body));
        Assert.Equal(
            [
                "allow-credentials: true", "allow-headers: authorization,content-type", "allow-methods: GET,POST",
                $"allow-origin: {App}", "max-age: 600",
            ],
            CorsHeaders(answer));
        Assert.Contains("origin", answer.Headers["vary"]);
    }

    [Theory]
    [InlineData("https://other.example", "GET", "authorization")]
    [InlineData("https://app.example.other.example", "GET", "authorization")]
    [InlineData("https://app.example:8443", "GET", "authorization")]
    [InlineData("http://app.example", "GET", "authorization")]
    [InlineData("null", "GET", "authorization")]
    [InlineData(App, "DELETE", "authorization")]
    [InlineData(App, "GET", "authorization, x-other")]
    public async Task Preflight_OriginMethodOrHeaderNotAllowed_GetsNoCorsHeader(string origin, string method, string headers)
    {
        var answer = await Service.Check(Preflight("/books/1", origin, method, headers));

        Assert.Equal((204, "preflight"), answer.Outcome);
        Assert.Empty(CorsHeaders(answer));
    }

    [Fact]
    public async Task Preflight_RouteThatNamesOptions_GoesToItsAuthorizerAndBackend()
    {
        var preflight = Preflight("/own", App, "GET", "authorization");

        Assert.Equal((401, "missing_identity"), (await Service.Check(preflight)).Outcome);
        Assert.Equal("books", (await Service.Check(preflight.Bearer(Token))).Backend.Integration);
    }

    [Fact]
    public async Task Check_OnlyLikeAPreflight_MeetsTheAuthorizer()
    {
        var options = new Request("OPTIONS", "/books/1");
        Request[] requests =
        [
            options.Header("origin", App),
            options.Header("access-control-request-method", "GET"),
            Preflight("/books/1", App, "GET", "authorization") with { Method = "GET" },
        ];

        await Assert.AllAsync(requests, async request => Assert.Equal((401, "missing_identity"), (await Service.Check(request)).Outcome));
    }

    [Fact]
    public async Task Check_Allowed_ReplacesTheBackendsCorsHeadersAndJoinsItsVary()
    {
        var answer = await Service.Check(Request.Get("/books/1").Bearer(Token).Header("origin", App));
        var reply = new HeaderList([("access-control-allow-origin", "*"), ("vary", "accept")])
            .Apply(answer.Response.OkResponse.ResponseHeadersToAdd);

        Assert.Equal(OnAnswers, CorsHeaders(answer));
        Assert.Equal((App, "accept,origin"), (reply["access-control-allow-origin"], reply["vary"]));
    }

    [Theory]
    [InlineData("/books/1", true, 200)]
    [InlineData("/books/%zz", true, 400)]
    [InlineData("/books/1", false, 401)]
    [InlineData("/plain", true, 403)]
    [InlineData("/nowhere", true, 404)]
    [InlineData("/closed", true, 429)]
    public async Task Check_AnyStatus_HasCorsHeadersForAnAllowedOriginOnly(string path, bool hasToken, int status)
    {
        var request = Request.Get(path).Bearer(hasToken ? Token : null);
        var allowed = await Service.Check(request.Header("origin", App));

        Assert.Equal(status, allowed.Status);
        Assert.Equal(OnAnswers, CorsHeaders(allowed));
        foreach (var other in new[] { request, request.Header("origin", "https://other.example") })
        {
            var answer = await Service.Check(other);
            Assert.Equal((status, "origin"), (answer.Status, answer.Headers["vary"]));
            Assert.Empty(CorsHeaders(answer));
        }
    }

    [Theory]
    [Slow]
    [InlineData("*", "http://any.example", "*")]
    [InlineData("https://*", "https://any.example", "https://any.example")]
    [InlineData("https://*", "http://any.example", null)]
    public async Task Preflight_WildcardsAndAProtectedDefault_IsAnsweredByTheService(string allowed, string origin, string? expected)
    {
        await using var service = await Service.Start($$"""
            api:
              cors: {allowOrigins: "{{allowed}}", allowMethods: "*", allowHeaders: "*"}
            authorizers:
              users: {type: jwt, issuer: "{{fixture.Issuer.Url}}", audience: api}
            routes:
              $default: {authorizer: users}
            """);

        var answer = await service.Check(Preflight("/a", origin, "PUT", "authorization"));

        Assert.Equal((204, expected), (answer.Status, answer.Headers["access-control-allow-origin"]));

        // To a browser, `*` does not cover Authorization.
        Assert.Equal(expected is null ? null : "authorization", answer.Headers["access-control-allow-headers"]);
    }

    private static Request Preflight(string path, string origin, string method, string headers) => new Request("OPTIONS", path)
        .Header("origin", origin)
        .Header("access-control-request-method", method)
        .Header("access-control-request-headers", headers);

    private static string[] CorsHeaders(Answer answer) =>
    [
        .. answer.Headers
            .Where(header => header.Name.StartsWith("access-control-", StringComparison.Ordinal))
            .Select(header => $"{header.Name["access-control-".Length..]}: {header.Value}")
            .Order(StringComparer.Ordinal),
    ];
}
