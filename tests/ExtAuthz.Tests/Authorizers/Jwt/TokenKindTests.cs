namespace ExtAuthz.Tests.Authorizers.Jwt;

/// <summary>Tests the security page's advice on ID tokens and bound tokens.</summary>
public sealed class TokenKindTests
{
    private const string KeycloakAccess = "{'typ': 'Bearer', 'azp': 'api', 'scope': 'openid books'}";
    private const string KeycloakId = "{'typ': 'ID', 'azp': 'api', 'at_hash': 'x'}";
    private const string KeycloakDpop = "{'typ': 'DPoP', 'azp': 'api', 'scope': 'openid books', 'cnf': {'jkt': 'x'}}";
    private const string ByScope = "{scopes: books}";
    private const string ByRule = "{require: {claim: typ, equals: Bearer}}";

    [Theory]
    [InlineData("{}", KeycloakId, "allowed")]
    [InlineData("{}", KeycloakDpop, "allowed")]
    [InlineData(ByScope, KeycloakAccess, "allowed")]
    [InlineData(ByScope, KeycloakId, "403 missing_scope")]
    [InlineData(ByScope, KeycloakDpop, "allowed")]
    [InlineData(ByRule, KeycloakAccess, "allowed")]
    [InlineData(ByRule, KeycloakId, "403 rule_failed")]
    [InlineData(ByRule, KeycloakDpop, "403 rule_failed")]
    public void Token_OfAnotherKind_IsKeptOutOnlyByScopesOrARule(string route, string claims, string expected)
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes($"GET /: {route}"));

        Assert.Equal(expected, api.Decide("GET /", Tokens.Bearer(claims)).Verdict());
    }
}
