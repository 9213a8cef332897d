namespace ExtAuthz.Tests.Rules;

public sealed class AnyRuleTests
{
    private const string OwnerOrAdmin = "any: [{claim: sub, equals: $request.path.id}, {claim: groups, anyOf: [admin]}]";

    [Theory]
    [InlineData("{'sub': 'ann', 'ok': true}", "allowed")]
    [InlineData("{'sub': 'bob', 'ok': true, 'groups': ['admin']}", "allowed")]
    [InlineData("{'sub': 'bob', 'ok': true, 'groups': ['staff']}", "403 rule_failed")]
    [InlineData("{'sub': 'bob', 'ok': true}", "403 rule_failed")]
    [InlineData("{'sub': 'ann', 'ok': false}", "403 rule_failed")]
    public void Any_HoldsIfOneOfItsRulesDoes_AndLiftsNoOtherRule(string claims, string expected)
    {
        using var api = new TestApi(
            Configs.Closed + Configs.Routes($"GET /{{id}}: {{require: [{{{OwnerOrAdmin}}}, {{claim: ok, equals: true}}]}}"));

        Assert.Equal(expected, api.Decide("GET /ann", Tokens.Bearer(claims)).Verdict());
    }

    [Theory]
    [InlineData("any: []", "empty")]
    [InlineData("any: ", "empty")]
    [InlineData("any: [{}]", "needs one of")]
    [InlineData("any: [{value: $request.path, equals: a}], equals: b", "cannot be used with")]
    [InlineData("any: [{any: [{claim: sub, equals: a}]}]", "the route is open")]
    public void Any_ThatIsWrong_IsAnError(string rule, string cause)
    {
        var loaded = Configs.Load(Configs.Open + Configs.Routes($"GET /: {{require: {{{rule}}}}}"));

        Assert.Null(loaded.Config);
        Assert.Contains(cause, loaded.Errors[0].What);
    }

    [Fact]
    public void Any_CountsAsAnAccessSetting_ForTheNearMissGuard()
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes($"GET /users/{{id}}: {{require: {{{OwnerOrAdmin}}}}}", "$default"));

        Assert.Equal("404 near_miss", api.Decide("GET /Users/ann", Tokens.Bearer("{'sub': 'bob'}")).Verdict());
    }
}
