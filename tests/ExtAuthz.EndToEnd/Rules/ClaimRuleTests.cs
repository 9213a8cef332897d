using System.Globalization;

namespace ExtAuthz.EndToEnd.Rules;

public sealed class ClaimRuleFixture : ServiceFixture
{
    internal override string Config => $$$"""
        api:
          require: {value: $context.domainName, equals: api.example}
        authorizers:
          users: {type: jwt, issuer: "{{{Issuer.Url}}}", audience: api}
          staff: {type: jwt, issuer: "{{{Issuer.Url}}}", audience: api, require: {claim: staff, equals: true}}
          custom: {type: lambda, url: "{{{Stub.Url}}}", simpleResponses: true, identitySource: $request.header.x-ticket}
        defaults: {authorizer: users}
        routes:
          GET /any: {require: {claim: "cognito:groups", anyOf: [Premium, Gold]}}
          GET /all: {require: {claim: roles, allOf: [a, b]}}
          GET /none: {require: {claim: roles, noneOf: [banned]}}
          GET /flag: {require: {claim: ispremium, equals: true}}
          GET /quoted-flag: {require: {claim: ispremium, equals: "true"}}
          GET /level: {require: {claim: level, equals: 3}}
          GET /price: {require: {claim: price, equals: $$5}}
          GET /scopes: {require: {claim: scope, allOf: [read, write]}}
          GET /email: {require: {claim: email, like: "*@corp.example"}}
          GET /nested: {require: {claim: realm_access.roles, anyOf: admin}}
          GET /adult: {require: {claim: birthdate, olderThanYears: 18}}
          GET /users/{id}: {require: {claim: sub, equals: $request.path.id}}
          GET /teams/{team}: {require: {claim: sub, like: "${request.path.team}/*"}}
          GET /tenant: {require: {claim: "https://app.example/tenant", equals: $request.querystring.tenant}}
          GET /not-mine: {require: {claim: sub, noneOf: $request.querystring.author}}
          GET /action: {require: {value: $request.header.x-action, noneOf: delete}}
          GET /invite: {require: {value: $request.querystring.to, like: "*@corp.example"}}
          GET /staff: {authorizer: staff, require: [{claim: a, equals: 1}, {claim: b, equals: 2}]}
          GET /scoped: {scopes: read, require: {claim: a, equals: 1}}
          GET /open: {authorizer: none}
          GET /accounts/{id}: {authorizer: custom, require: {value: $context.authorizer.account, equals: $request.path.id}}
        """;
}

public sealed class ClaimRuleTests(ClaimRuleFixture fixture) : IClassFixture<ClaimRuleFixture>
{
    private static readonly (int, string?) Allowed = (200, "allowed");
    private static readonly (int, string?) Failed = (403, "rule_failed");

    private Service Service => fixture.Service;

    [Theory]
    [InlineData("/any", """{"cognito:groups": ["Free", "Gold"]}""")]
    [InlineData("/any", """{"cognito:groups": "Premium"}""")]
    [InlineData("/all", """{"roles": ["c", "b", "a"]}""")]
    [InlineData("/none", """{"roles": ["a"]}""")]
    [InlineData("/none", """{"roles": []}""")]
    [InlineData("/flag", """{"ispremium": true}""")]
    [InlineData("/flag", """{"ispremium": "true"}""")]
    [InlineData("/quoted-flag", """{"ispremium": true}""")]
    [InlineData("/level", """{"level": 3}""")]
    [InlineData("/price", """{"price": "$5"}""")]
    [InlineData("/scopes", """{"scope": "write other read"}""")]
    [InlineData("/email", """{"email": "a@corp.example"}""")]
    [InlineData("/nested", """{"realm_access": {"roles": ["admin"]}}""")]
    [InlineData("/adult", """{"birthdate": "1990"}""")]
    [InlineData("/users/alice", "{}")]
    [InlineData("/users/auth0%7Cz%C3%A9", """{"sub": "auth0|zé"}""")]
    [InlineData("/teams/red", """{"sub": "red/alice"}""")]
    [InlineData("/tenant?tenant=acme", """{"https://app.example/tenant": "acme"}""")]
    [InlineData("/not-mine?author=bob", "{}")]
    [InlineData("/staff", """{"staff": true, "a": 1, "b": 2}""")]
    public async Task Check_EveryRuleHolds_Allows(string target, string claims) => Assert.Equal(Allowed, await Outcome(target, claims));

    [Theory]
    [InlineData("/any", """{"cognito:groups": ["premium", "PremiumPlus"]}""")]
    [InlineData("/any", """{"cognito:groups": "Not Premium"}""")]
    [InlineData("/any", """{"cognito:groups": {"Premium": false}}""")]
    [InlineData("/any", """{"cognito:groups": []}""")]
    [InlineData("/all", """{"roles": ["a", "a"]}""")]
    [InlineData("/none", """{"roles": ["a", "banned"]}""")]
    [InlineData("/none", """{"roles": "banned"}""")]
    [InlineData("/none", """{"roles": [["banned"]]}""")]
    [InlineData("/none", """{"roles": {"banned": true}}""")]
    [InlineData("/flag", """{"ispremium": false}""")]
    [InlineData("/flag", """{"ispremium": "false"}""")]
    [InlineData("/flag", """{"ispremium": 1}""")]
    [InlineData("/flag", """{"ispremium": [false, true]}""")]
    [InlineData("/level", """{"level": 30}""")]
    [InlineData("/scopes", """{"scope": "read writer"}""")]
    [InlineData("/email", """{"email": "a@corp.example.other.example"}""")]
    [InlineData("/email", """{"email": "a@corpxexample"}""")]
    [InlineData("/email", """{"email": "a@corp.example\n"}""")]
    [InlineData("/nested", """{"realm_access": "admin", "roles": ["admin"]}""")]
    [InlineData("/adult", """{"birthdate": "0000-03-01"}""")]
    [InlineData("/adult", """{"birthdate": "01/02/1990"}""")]
    [InlineData("/adult", """{"birthdate": ""}""")]
    [InlineData("/users/bob", "{}")]
    [InlineData("/users/Alice", "{}")]
    [InlineData("/users/*", "{}")]
    [InlineData("/users/bob", """{"sub": "$request.path.id"}""")]
    [InlineData("/users/%62ob", """{"sub": "%62ob"}""")]
    [InlineData("/teams/*", """{"sub": "red/alice"}""")]
    [InlineData("/teams/re%3F", """{"sub": "red/alice"}""")]
    [InlineData("/tenant?tenant=acme&tenant=other", """{"https://app.example/tenant": "acme"}""")]
    [InlineData("/tenant?tenant=other&tenant=acme", """{"https://app.example/tenant": "acme"}""")]
    [InlineData("/not-mine?author=alice", "{}")]
    [InlineData("/staff", """{"a": 1, "b": 2}""")]
    [InlineData("/staff", """{"staff": true, "a": 1, "b": 1}""")]
    [InlineData("/staff", """{"staff": true, "a": 2, "b": 2}""")]
    public async Task Check_OneRuleDoesNotHold_IsForbidden(string target, string claims) =>
        Assert.Equal(Failed, await Outcome(target, claims));

    [Theory]
    [InlineData("/any")]
    [InlineData("/all")]
    [InlineData("/none")]
    [InlineData("/flag")]
    [InlineData("/email")]
    [InlineData("/adult")]
    [InlineData("/tenant")]
    [InlineData("/tenant?tenant=")]
    [InlineData("/not-mine")]
    public async Task Check_MissingValue_FailsEveryRule(string target) => Assert.Equal(Failed, await Outcome(target, "{}"));

    [Theory]
    [InlineData(0, 200)]
    [InlineData(2, 403)]
    public async Task Check_OlderThanYears_HoldsFromTheBirthdayOn(int daysToGo, int status)
    {
        var birthdate = DateTime.UtcNow.AddYears(-18).AddDays(daysToGo).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

        Assert.Equal(status, (await Outcome("/adult", new { birthdate })).Status);
    }

    [Fact]
    public async Task Check_RepeatedHeaderOrParameter_FailsTheRuleThatReadsIt()
    {
        var action = Request.Get("/action").Bearer(fixture.Issuer.Mint()).Header("x-action", "read");

        Assert.Equal(Allowed, (await Service.Check(action)).Outcome);
        Assert.Equal(Failed, (await Service.Check(action.Header("x-action", "delete"))).Outcome);
        Assert.Equal(Allowed, await Outcome("/invite?to=b@corp.example&other=1&other=2", "{}"));
        Assert.Equal(Failed, await Outcome("/invite?to=a@other.example&t%6F=b@corp.example", "{}"));
        Assert.Equal(Failed, await Outcome("/not-mine?author=alice&author=alice", "{}"));
    }

    [Fact]
    public async Task Check_ApiRule_CoversOpenRoutesAndComesBeforeTheAuthorizer()
    {
        Assert.Equal(Allowed, (await Service.Check("GET /open")).Outcome);
        Assert.Equal(Failed, (await Service.Check(Request.Get("/open") with { Host = "other.example" })).Outcome);
        Assert.Equal(Failed, (await Service.Check(Request.Get("/any") with { Host = "other.example" })).Outcome);
    }

    [Fact]
    public async Task Check_RouteRule_ComesAfterTheTokenAndItsScopes()
    {
        Assert.Equal((401, "missing_identity"), (await Service.Check("GET /scoped")).Outcome);
        Assert.Equal((403, "missing_scope"), await Outcome("/scoped", "{}"));
        Assert.Equal(Failed, await Outcome("/scoped", new { scope = "read" }));
    }

    [Fact]
    public async Task Check_CachedIdentity_IsJudgedAnewForEachPath()
    {
        var token = fixture.Issuer.Mint();
        fixture.Stub.Reply(new { isAuthorized = true, context = new { account = "7" } });

        Assert.Equal(Allowed, (await Service.Check("GET /users/alice", token)).Outcome);
        Assert.Equal(Failed, (await Service.Check("GET /users/bob", token)).Outcome);
        Assert.Equal(Allowed, (await Service.Check(Request.Get("/accounts/7").Header("x-ticket", "t"))).Outcome);
        Assert.Equal(Failed, (await Service.Check(Request.Get("/accounts/8").Header("x-ticket", "t"))).Outcome);
        Assert.Single(fixture.Stub.Requests);
    }

    [Fact]
    public async Task Check_FailedRule_IsNamedToTheOperatorAndNotToTheClient()
    {
        var request = Request.Get("/any").Bearer(fixture.Issuer.Mint());

        Assert.Equal("""{"message":"Forbidden"}""", (await Service.Check(request)).Body);
        Assert.Matches("cognito:groups.*missing", (await Service.WaitForDecision(request))["detail"]);
    }

    private async Task<(int Status, string? Reason)> Outcome(string target, object claims) =>
        (await Service.Check($"GET {target}", fixture.Issuer.Mint(claims))).Outcome;
}
