namespace ExtAuthz.Tests.Rules;

public sealed class RuleTests
{
    [Theory]
    [InlineData("equals: a", "'a'", true)]
    [InlineData("equals: a", "'A'", false)]
    [InlineData("equals: a", "['a']", false)]
    [InlineData("equals: true", "true", true)]
    [InlineData("equals: true", "'true'", true)]
    [InlineData("equals: 'true'", "true", true)]
    [InlineData("equals: True", "true", true)]
    [InlineData("equals: true", "'false'", false)]
    [InlineData("equals: true", "1", false)]
    [InlineData("equals: 7", "7", true)]
    [InlineData("equals: 007", "7", false)]
    [InlineData("equals: 9007199254740993", "9007199254740992", false)]
    [InlineData("equals: $request.path.id", "'a b'", true)]
    [InlineData("equals: $request.path.id", "'a%20b'", false)]
    [InlineData("equals: 'user/${request.path.id}'", "'user/a b'", true)]
    [InlineData("equals: $request.header.absent", "''", false)]
    [InlineData("anyOf: [a, b]", "['x', 'b']", true)]
    [InlineData("anyOf: [a, b]", "'b'", true)]
    [InlineData("anyOf: a", "['ab']", false)]
    [InlineData("anyOf: a", "'a b'", false)]
    [InlineData("anyOf: a", "[]", false)]
    [InlineData("anyOf: a", "{'a': 1}", false)]
    [InlineData("anyOf: a", "[['a']]", false)]
    [InlineData("allOf: [a, b]", "['b', 'c', 'a']", true)]
    [InlineData("allOf: [a, b]", "['a', 'a']", false)]
    [InlineData("noneOf: [a, b]", "['c']", true)]
    [InlineData("noneOf: [a, b]", "[]", true)]
    [InlineData("noneOf: [a, b]", "['c', 'b']", false)]
    [InlineData("noneOf: [a, b]", "[['b']]", false)]
    [InlineData("noneOf: [a, b]", "{'b': 1}", false)]
    [InlineData("noneOf: [$request.header.absent]", "'c'", false)]
    [InlineData("like: '*@corp.test'", "'ann@corp.test'", true)]
    [InlineData("like: '*@corp.test'", "'ann@corp.test.evil'", false)]
    [InlineData("like: '*@corp.test'", "'ann@corpXtest'", false)]
    [InlineData("like: '*@corp.test'", "'ann@corp.test\\n'", false)]
    [InlineData("like: [x, 'a?c']", "'abc'", true)]
    [InlineData("like: $request.querystring.star", "'anything'", false)]
    [InlineData("inCidr: [10.0.0.0/8, '2001:db8::/32']", "'10.1.2.3'", true)]
    [InlineData("inCidr: [10.0.0.0/8, '2001:db8::/32']", "'2001:db8::1'", true)]
    [InlineData("inCidr: 10.0.0.0/8", "'::ffff:10.1.2.3'", true)]
    [InlineData("inCidr: 10.0.0.0/8", "'11.0.0.0'", false)]
    [InlineData("inCidr: 10.0.0.0/8", "'10.1'", false)]
    [InlineData("olderThanYears: 18", "'2006-01-02'", true)]
    [InlineData("olderThanYears: 18", "'2006-01-03'", false)]
    [InlineData("olderThanYears: 18", "'2005'", true)]
    [InlineData("olderThanYears: 18", "'2006'", false)]
    [InlineData("olderThanYears: 18", "'0000-01-01'", false)]
    [InlineData("olderThanYears: 18", "'01/02/1990'", false)]
    public void ClaimRule_HoldsOrForbids_AndFailsOnAMissingClaim(string test, string claim, bool holds)
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes($"GET /{{id}}: {{require: {{claim: c, {test}}}}}"));

        Assert.Equal(holds ? "allowed" : "403 rule_failed", api.Decide("GET /a%20b?star=*", Tokens.Bearer($"{{'c': {claim}}}")).Verdict());
        Assert.Equal("403 rule_failed", api.Decide("GET /a%20b?star=*", Tokens.Bearer()).Verdict());
    }

    [Theory]
    [InlineData("$request.querystring.role, noneOf: admin", "/?role=user", "", true)]
    [InlineData("$request.querystring.role, noneOf: admin", "/?r%6Fle=%61dmin", "", false)]
    [InlineData("$request.querystring.role, noneOf: admin", "/?role=user&role=admin", "", false)]
    [InlineData("$request.querystring.file, like: 'public/*'", "/?file=public/a&file=secret", "", false)]
    [InlineData("$request.header.Role, noneOf: admin", "/", "role: user", true)]
    [InlineData("$request.header.Role, noneOf: admin", "/", "role: user|role: admin", false)]
    [InlineData("$request.header.Role, noneOf: admin", "/", "role: user, admin", false)]
    [InlineData("$request.header.File, like: 'public/*'", "/", "file: public/a|file: secret", false)]
    [InlineData("$request.header.Cookie, like: '*beta=1*'", "/", "cookie: a=1|cookie: beta=1", true)]
    public void ValueRule_IsNotFooledByARepeat(string rule, string target, string headers, bool holds)
    {
        using var api = new TestApi(Configs.Open + Configs.Routes($"GET /: {{require: {{value: {rule}}}}}"));
        var decision = api.Decide($"GET {target}", headers.Split('|', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(holds ? "allowed" : "403 rule_failed", decision.Verdict());
    }

    [Theory]
    [InlineData("http", "$request.path", "/%61dmin")]
    [InlineData("http", "$request.path", "/%2Fadmin")]
    [InlineData("rest", "$request.path", "/%61dmin")]
    [InlineData("rest", "$context.path", "/admin/")]
    public void PathRule_SeesThePathThatTheRouterSaw(string type, string variable, string path)
    {
        using var api = new TestApi($"api: {{type: {type}, allowEncodedSlashes: true, require: {{value: {variable}, noneOf: /admin}}}}\n"
            + Configs.Open + Configs.Routes("GET /admin", "GET /other"));

        Assert.Equal(("403 rule_failed", "allowed"), (api.Decide($"GET {path}").Verdict(), api.Decide("GET /other").Verdict()));
    }

    [Theory]
    [InlineData("/a?tier=gold", "{'verified': true, 'scope': 'read write'}", "allowed")]
    [InlineData("/a?tier=tin", "{'verified': true, 'scope': 'read write'}", "403 rule_failed")]
    [InlineData("/a?tier=gold", "{'verified': false, 'scope': 'read write'}", "403 rule_failed")]
    [InlineData("/a?tier=gold", "{'verified': true, 'scope': 'read'}", "403 rule_failed")]
    [InlineData("/open?tier=tin", "{}", "403 rule_failed")]
    [InlineData("/open?tier=gold", "{}", "allowed")]
    public void Rules_OfTheApiTheAuthorizerAndTheRoute_MustAllHold(string target, string claims, string expected)
    {
        using var api = new TestApi($$$"""
            api: {require: {value: $request.querystring.tier, equals: gold}}
            authorizers:
              users: { {{{Configs.Jwt}}}, require: {claim: verified, equals: true}}
            routes:
              GET /a: {authorizer: users, require: {claim: scope, allOf: [read, write]}}
              GET /open: {authorizer: none}
            """);

        Assert.Equal(expected, api.Decide($"GET {target}", Tokens.Bearer(claims)).Verdict());
    }

    [Theory]
    [InlineData("[]", "10.0.0.1", "403 rule_failed")]
    [InlineData("127.0.0.1", "10.0.0.1", "allowed")]
    [InlineData("127.0.0.1", "10.0.0.1, 192.0.2.1", "403 rule_failed")]
    [InlineData("[127.0.0.1, 192.0.2.0/24]", "10.0.0.1:4711, 192.0.2.1", "allowed")]
    [InlineData("127.0.0.1", "10.0.0.1, unknown", "403 rule_failed")]
    public void SourceIp_IsBelievedOnlyFromTrustedProxies(string proxies, string forwardedFor, string expected)
    {
        using var api = new TestApi(
            $"api: {{trustedProxies: {proxies}, require: {{value: $context.identity.sourceIp, inCidr: 10.0.0.0/8}}}}\n"
            + Configs.Open + Configs.Routes("GET /"));

        Assert.Equal(expected, api.Decide("GET /", $"x-forwarded-for: {forwardedFor}").Verdict());
    }

    [Fact]
    public void Refusal_NamesTheRule_ButNeitherValue()
    {
        using var api = new TestApi(Configs.Open + Configs.Routes("GET /: {require: {value: $request.header.x-key, equals: right-key}}"));
        var decision = api.Decide("GET /", "x-key: wrong-key");

        Assert.Equal("""{"message":"Forbidden"}""", decision.Body());
        Assert.Contains("$request.header.x-key", decision.Detail);
        Assert.DoesNotMatch("right-key|wrong-key", decision.Detail);
    }
}
