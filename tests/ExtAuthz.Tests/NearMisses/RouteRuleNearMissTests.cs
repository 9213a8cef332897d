namespace ExtAuthz.Tests.NearMisses;

/// <summary>One rule that reads the route tells apart routes whose access settings are equal.</summary>
public sealed class RouteRuleNearMissTests
{
    private const string ByKey = "require: {value: $context.routeKey, noneOf: GET /admin}";
    private const string ByPath = "require: {value: $context.resourcePath, noneOf: /admin}";

    [Theory]
    [InlineData("api: {" + ByKey + "}\n" + Configs.Closed, "")]
    [InlineData("authorizers: {users: {" + Configs.Jwt + ", " + ByPath + "}}\ndefaults: {authorizer: users}\n", "")]
    [InlineData(Configs.Closed, ByKey)]
    public void Spelling_OfARouteThatARuleNames_IsANearMiss(string head, string settings)
    {
        using var api = new TestApi(head + Configs.Routes($"GET /admin: {{{settings}}}", $"ANY /{{proxy+}}: {{{settings}}}"));

        Assert.Equal("403 rule_failed", api.Decide("GET /admin", Tokens.Bearer()).Verdict());
        Assert.Equal("404 near_miss", api.Decide("GET /Admin", Tokens.Bearer()).Verdict());
        Assert.Equal("404 near_miss", api.Decide("HEAD /admin", Tokens.Bearer()).Verdict());
        Assert.Equal("allowed", api.Decide("GET /Other", Tokens.Bearer()).Verdict());
    }
}
