using System.Globalization;

namespace ExtAuthz.EndToEnd.UserInfo;

public sealed class UserInfoFixture : ServiceFixture
{
    internal override string Config => ExampleConfig.Read(
        "userinfo.yaml", ("https://login.example/", Issuer.Url), ("https://accounts.example", Stub.Url));
}

public sealed class UserInfoTests : IClassFixture<UserInfoFixture>
{
    private const string Adult = """{"sub": "alice", "birthdate": "1990-05-17", "email": "alice@example.com"}""";

    private readonly LocalIssuer _issuer;
    private readonly StubServer _endpoint;
    private readonly Service _service;

    public UserInfoTests(UserInfoFixture fixture)
    {
        (_issuer, _endpoint, _service) = (fixture.Issuer, fixture.Stub, fixture.Service);
        _issuer.Audience = "books";
        _endpoint.Forget();
        _endpoint.Reply(Adult);
    }

    [Fact]
    public async Task Check_RouteThatReadsUserInfo_SendsTheTokenAndMapsTheAnswer()
    {
        var token = _issuer.Mint();

        var answer = await _service.Check("GET /adult/1", token);

        Assert.Equal("alice@example.com", answer.Backend.Headers["x-user-email"]);
        var call = Assert.Single(_endpoint.Requests);
        Assert.Equal(("GET", "/oauth2/userInfo", $"Bearer {token}"), (call.Method, call.Target, call.Headers["authorization"]));
    }

    [Fact]
    public async Task Check_OtherRouteOrBadToken_FetchesNothing()
    {
        Assert.Equal((200, "allowed"), (await _service.Check("GET /books", _issuer.Mint())).Outcome);
        Assert.Equal((401, "wrong_audience"), (await _service.Check("GET /adult/1", _issuer.Mint(new { aud = "other" }))).Outcome);
        Assert.Empty(_endpoint.Requests);
    }

    [Fact]
    public async Task Check_ManyRequestsWithOneToken_FetchOnceAndAnotherTokenAgain()
    {
        var token = _issuer.Mint();
        var release = _endpoint.Hold(Adult);
        var checks = Enumerable.Range(0, 50).Select(index => _service.Check($"GET /adult/{index}", token)).ToList();
        await _endpoint.WaitForRequests(1);
        release.SetResult();

        Assert.All(await Task.WhenAll(checks), answer => Assert.Equal((200, "allowed"), answer.Outcome));
        Assert.Equal((200, "allowed"), (await _service.Check("GET /adult/later", token)).Outcome);
        Assert.Single(_endpoint.Requests);

        _endpoint.Reply(new { sub = "alice", birthdate = $"{DateTime.UtcNow.Year - 17}-01-01" });
        Assert.Equal((403, "rule_failed"), (await _service.Check("GET /adult/1", _issuer.Mint())).Outcome);
    }

    [Fact]
    public async Task Check_AttributeOnlyInTheToken_DoesNotPassForUserInfo()
    {
        _endpoint.Reply(new { sub = "alice" });

        Assert.Equal((403, "rule_failed"), (await _service.Check("GET /adult/1", _issuer.Mint(new { birthdate = "1990-05-17" }))).Outcome);
    }

    [Theory]
    [InlineData(200, """{"sub": "bob", "birthdate": "1990-05-17"}""")]
    [InlineData(200, """{"sub": "Alice", "birthdate": "1990-05-17"}""")]
    [InlineData(200, """{"birthdate": "1990-05-17"}""")]
    [InlineData(401, Adult)]
    public async Task Check_AnotherSubjectOrA401_IsUnauthorized(int status, string body)
    {
        _endpoint.Reply(body, status);

        Assert.Equal((401, "userinfo_rejected"), (await _service.Check("GET /adult/1", _issuer.Mint())).Outcome);
    }

    [Fact]
    public async Task Check_NeitherSideHasASubject_IsUnauthorized()
    {
        _endpoint.Reply(new { birthdate = "1990-05-17" });

        Assert.Equal((401, "userinfo_rejected"), (await _service.Check("GET /adult/1", _issuer.Mint("""{"sub": null}"""))).Outcome);
    }

    [Theory]
    [Slow]
    [InlineData("500")]
    [InlineData("429")]
    [InlineData("not JSON")]
    [InlineData("not an object")]
    [InlineData("too large")]
    [InlineData("redirect loop")]
    [InlineData("silence")]
    public async Task Check_Outage_Is503AndIsNotRemembered(string fault)
    {
        var token = _issuer.Mint();
        _endpoint.Handler = (_, response) =>
        {
            response.Headers.Location = "/moved";
            return fault switch
            {
                "not JSON" => StubServer.Send(response, "<html>"),
                "not an object" => StubServer.Send(response, $"[{Adult}]"),
                "too large" => StubServer.Send(response, new { sub = "alice", birthdate = "1990", padding = new string('x', 1_100_000) }),
                "redirect loop" => StubServer.Send(response, Adult, 302),
                "silence" => Task.Delay(Wait.Limit, response.HttpContext.RequestAborted),
                _ => StubServer.Send(response, Adult, int.Parse(fault, CultureInfo.InvariantCulture)),
            };
        };

        Assert.Equal((503, "userinfo_unavailable"), (await _service.Check("GET /adult/1", token)).Outcome);
        Assert.Equal((200, "allowed"), (await _service.Check("GET /books", token)).Outcome);

        _endpoint.Reply(Adult);
        Assert.Equal((200, "allowed"), (await _service.Check("GET /adult/1", token)).Outcome);
    }

    [Fact]
    public async Task Check_CachedAnswer_EndsWithTheToken()
    {
        // On a busy machine a short-lived token may be dead on arrival, so each try gives it longer.
        var (token, seconds) = ("", 1);
        await Wait.Until(
            async () =>
            {
                token = _issuer.Mint(new { exp = DateTimeOffset.UtcNow.ToUnixTimeSeconds() + ++seconds });
                return (await _service.Check("GET /adult/1", token)).Allowed;
            },
            "a short-lived token to pass");
        _endpoint.Forget();

        await Wait.Until(async () => !(await _service.Check("GET /adult/1", token)).Allowed, "the token to end");

        Assert.Equal((401, "expired"), (await _service.Check("GET /adult/1", token)).Outcome);
        Assert.Empty(_endpoint.Requests);
    }

    [Fact]
    [Slow]
    public async Task Check_NoUrlAndTwoIssuers_AsksTheEndpointThatTheTokensOwnIssuerNames()
    {
        await using var second = await LocalIssuer.Start();
        await using var service = await Service.Start($$"""
            authorizers:
              users: {type: jwt, issuer: ["{{_issuer.Url}}", "{{second.Url}}"], audience: [books, api]}
            routes:
              GET /me:
                authorizer: users
                headers: {x-email: $context.authorizer.userInfo.email}
            """);

        // An issuer's endpoint refuses the tokens of any other.
        foreach (var (issuer, sub) in new[] { (_issuer, "bob"), (second, "carol") })
        {
            Assert.Equal($"{sub}@example.com", (await service.Check("GET /me", issuer.Mint(new { sub }))).Backend.Headers["x-email"]);
        }
    }
}
