namespace ExtAuthz.EndToEnd.Shadow;

public sealed class ShadowTests(ShadowTests.Shop shop) : IClassFixture<ShadowTests.Shop>
{
    private Service Service => shop.Service;

    [Fact]
    public async Task Start_WarnsLoudly()
    {
        Assert.Equal("warning", (await Service.WaitForEvent("shadow_mode"))["level"]);
        await Wait.Until(() => Service.Process.Errors.Any(line => line.Contains("NOT ENFORCED")), "the warning on stderr");
        Assert.Equal(1, (await Service.ReadMetrics()).Sum("extauthz_shadow"));
    }

    [Theory]
    [InlineData("GET /books", null, 401, "missing_identity", null)]
    [InlineData("GET /books", "forged", 401, "bad_signature", null)]
    [InlineData("GET /books", """{"scope":"read","exp":1}""", 401, "expired", null)]
    [InlineData("GET /books", """{"scope":"read","aud":"other"}""", 401, "wrong_audience", null)]
    [InlineData("GET /books", """{"scope":"write"}""", 403, "missing_scope", "alice")]
    [InlineData("GET /admin", """{"scope":"read"}""", 403, "rule_failed", "alice")]
    [InlineData("GET /keyed", """{"scope":"read"}""", 403, "bad_api_key", "alice")]
    [InlineData("GET /closed", """{"scope":"read"}""", 429, "throttled", "alice")]
    [InlineData("GET /closed", "forged", 429, "throttled", null)]
    public async Task Refusal_IsRecorded_AndGoesOnWithOnlyAVerifiedIdentity(
        string line, string? claims, int status, string reason, string? who)
    {
        var token = claims switch
        {
            null => null,
            "forged" => shop.Issuer.Mint(new { scope = "read" }, new SigningKey(id: shop.Issuer.Keys[0].Id)),
            _ => shop.Issuer.Mint(claims),
        };
        var request = Forged(Request.Parse(line)).Bearer(token);
        string[] labels = [$"route={line}", $"status={status}", $"reason={reason}"];
        var counted = (await Service.ReadMetrics()).Sum("extauthz_decisions_total", labels);

        var answer = await Service.Check(request);

        Assert.Equal((200, reason, "true"), (answer.Status, answer.Reason, answer.Metadata["shadow"]));
        Assert.Equal(("books", "/v1" + request.Target), (answer.Backend.Integration, answer.Backend.Target));
        var headers = answer.Backend.Headers;
        Assert.Equal((who, who, null), (headers["x-auth-principal"], headers["x-user"], headers["x_auth_admin"]));
        Assert.Equal(who is null, headers["x-auth-scopes"] is null);
        var logged = await Service.WaitForDecision(request);
        Assert.Equal(($"{status}", reason, "true", who), (logged["status"], logged["reason"], logged["shadow"], logged["principal"]));
        Assert.Equal(counted + 1, (await Service.ReadMetrics()).Sum("extauthz_decisions_total", labels));
        await Service.Collector.WaitForSpan(
            "extauthz.check", span => span["extauthz.reason"] == reason && span["extauthz.shadow"] == "true");
    }

    [Theory]
    [InlineData("Deny", 200, "policy_denied", null)]
    [InlineData("Allow", 500, "authorizer_failed", null)]
    [InlineData("Allow", 200, "allowed", "carol")]
    public async Task Function_NamesTheCaller_OnlyWhenItAllows(string effect, int httpStatus, string reason, string? who)
    {
        var statement = new { Effect = effect, Action = "execute-api:Invoke", Resource = "*" };
        var policy = new { Version = "2012-10-17", Statement = new[] { statement } };
        shop.Stub.Reply(new { principalId = "carol", policyDocument = policy, context = new { name = "carol" } }, httpStatus);

        var answer = await Service.Check(Forged(Request.Get("/custom")));

        Assert.Equal((200, reason), answer.Outcome);
        Assert.Equal((who, who), (answer.Backend.Headers["x-auth-principal"], answer.Backend.Headers["x-user"]));
        Assert.Equal(who is null, answer.Metadata.ContainsKey("shadow"));
    }

    [Fact]
    public async Task NearMiss_GoesOnByTheWiderRoute()
    {
        var answer = await Service.Check("GET /files/SECRET");

        Assert.Equal((200, "near_miss", "GET /files/{name}"), (answer.Status, answer.Reason, answer.Route));
    }

    [Theory]
    [InlineData("GET /nothing", 404, "no_route")]
    [InlineData("GET /files/../admin", 400, "bad_path")]
    [InlineData("get /books", 400, "bad_method")]
    public async Task WithIntegrations_ARequestWithNoRoute_HasNowhereToGo(string line, int status, string reason)
    {
        var answer = await Service.Check(line);

        Assert.Equal((status, reason), answer.Outcome);
        Assert.DoesNotContain("shadow", answer.Metadata.Keys);
    }

    [Fact]
    public async Task Preflight_IsStillAnswered()
    {
        var request = new Request("OPTIONS", "/books")
            .Header("origin", "https://app.example").Header("access-control-request-method", "GET");

        Assert.Equal((204, "preflight"), (await Service.Check(request)).Outcome);
    }

    [Fact]
    [Slow]
    public async Task WithoutIntegrations_EveryRefusalIsLifted_AfterAReloadToo()
    {
        const string Config = "stages: {prod: }\nroutes: {GET /a: {authorizer: none, headers: {x-user: null}}}";
        await using var service = await Service.Start(Config + "\napi: {id: first}", new ServiceOptions { Arguments = ["--shadow"] });
        service.Rewrite(Config);
        await service.WaitForEvent("reloaded");

        foreach (var (line, reason) in new[]
        {
            ("GET /prod/b?x=1", "no_route"), ("GET /test/a", "no_stage"), ("GET /prod/../a", "bad_path"), ("get /prod/a", "bad_method"),
        })
        {
            var request = Forged(Request.Parse(line));
            var answer = await service.Check(request);

            Assert.Equal((200, reason, request.Target), (answer.Status, answer.Reason, answer.Backend.Target));
            Assert.DoesNotContain(answer.Backend.Headers, header => header.Value == "forged");
        }
    }

    private static Request Forged(Request request) => request
        .Header("x-auth-principal", "forged").Header("x-auth-scopes", "forged").Header("x_auth_admin", "forged").Header("x-user", "forged");

    public sealed class Shop : IssuerFixture
    {
        internal override ServiceOptions Options => new() { Arguments = ["--shadow"] };

        internal override string Config => $$"""
            api:
              cors: {allowOrigins: "https://app.example", allowMethods: GET}
            integrations:
              books: {url: "http://127.0.0.1:8081/v1"}
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
              custom: {type: lambda, url: "{{Stub.Url}}"}
            defaults:
              authorizer: users
              scopes: read
              integration: books
              headers: {x-user: $context.authorizer.claims.sub}
            routes:
              GET /books:
              GET /admin:
                require: {claim: role, equals: admin}
              GET /keyed: {apiKeyRequired: true}
              GET /closed:
                throttle: {rate: 0, burst: 0}
              GET /custom:
                authorizer: custom
                headers: {x-user: $context.authorizer.name}
              GET /files/secret:
              GET /files/{name}: {authorizer: none}
            """;
    }
}
