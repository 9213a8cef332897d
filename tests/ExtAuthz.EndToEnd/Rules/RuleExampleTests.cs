namespace ExtAuthz.EndToEnd.Rules;

public sealed class RuleExampleTests
{
    [Fact]
    [Slow]
    public async Task RulesExample_EachRoute_TakesOnlyItsCallers()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var service = await Service.Start(ExampleConfig.Read("rules.yaml", ("https://login.example/", issuer.Url)));
        issuer.Audience = "books";
        var alice = issuer.Mint("""{"email_verified": "true", "cognito:groups": ["Premium"], "ispremium": true}""");
        var bob = issuer.Mint(new { sub = "bob", email_verified = true });
        var balanced = Request.Get("/status").From("10.0.0.7");

        foreach (var line in new[] { "GET /premium", "GET /early-access", "GET /users/alice/orders" })
        {
            Assert.Equal((200, "allowed"), (await service.Check(line, alice)).Outcome);
            Assert.Equal((403, "rule_failed"), (await service.Check(line, bob)).Outcome);
        }

        Assert.Equal((200, "allowed"), (await service.Check("GET /books", bob)).Outcome);
        Assert.Equal((403, "rule_failed"), (await service.Check("GET /books", issuer.Mint())).Outcome);
        Assert.Equal((200, "allowed"), (await service.Check(balanced.Header("x-forwarded-for", "192.0.2.1"))).Outcome);
        Assert.Equal((403, "rule_failed"), (await service.Check(balanced.Header("x-forwarded-for", "203.0.113.9"))).Outcome);
    }

    [Fact]
    [Slow]
    public async Task StsTokenExample_TokensShapedAsStsDocumentsThem_AreJudgedByRoleAndTag()
    {
        await using var issuer = await LocalIssuer.Start();
        issuer.Rotate("ES384");
        await using var service = await Service.Start(
            ExampleConfig.Read("sts-token.yaml", ("https://example-id.tokens.sts.global.api.aws", issuer.Url)));

        var allowed = await service.Check("GET /reports/1", Token("reports-daily"));

        Assert.Equal("arn:aws:iam::123456789012:role/reports-daily", allowed.Backend.Headers["x-auth-principal"]);
        Assert.Equal((403, "rule_failed"), (await service.Check("GET /reports/1", Token("builds"))).Outcome);
        Assert.Equal((403, "rule_failed"), (await service.Check("GET /reports/1", Token("reports-daily", org: "o-other"))).Outcome);
        Assert.Equal((200, "allowed"), (await service.Check("POST /exports", Token("builds"))).Outcome);
        Assert.Equal((403, "rule_failed"), (await service.Check("POST /exports", Token("builds", tags: "request_tags"))).Outcome);

        string Token(string role, string org = "o-a1b2c3d4e5", string tags = "principal_tags") => issuer.Mint($$"""
            {
              "aud": "reports",
              "sub": "arn:aws:iam::123456789012:role/{{role}}",
              "https://sts.amazonaws.com/": { "org_id": "{{org}}", "{{tags}}": { "team": "finance" } }
            }
            """);
    }
}
