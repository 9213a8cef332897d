namespace ExtAuthz.Tests.Routing;

// A route that ends in ! takes a token. Routes are separated by |.
public sealed class TrailingSlashTests
{
    [Theory]
    [InlineData("http", "GET /items/", "/items/?a=1", "GET /items/", "/items/?a=1")]
    [InlineData("http", "GET /items/", "/items", "404 no_route", "404 no_route")]
    [InlineData("http", "GET /items/|GET /items", "/items", "GET /items", "/items")]
    [InlineData("http", "GET /items/{id}/|$default!", "/items/1/", "GET /items/{id}/", "/items/1/")]
    [InlineData("http", "GET /items/|GET /items/{proxy+}!", "/items/", "GET /items/", "/items/")]
    [InlineData("rest", "GET /items/|ANY /{proxy+}!", "/items/", "GET /items/", "/items/")]
    [InlineData("rest", "GET /items/|ANY /{proxy+}!", "/items", "GET /items/", "/items/")]
    [InlineData("rest", "GET /items/|GET /items", "/items", "GET /items", "/items")]
    [InlineData("rest", "GET /items|GET /items/", "/items/", "GET /items/", "/items/")]
    public void Route_WithATrailingSlash_IsItsOwn_AndItsBackendGetsTheSlash(
        string type, string routes, string path, string route, string target)
    {
        var decision = Decide(type, routes, $"GET {path}");

        Assert.Equal((route, target), (decision.Routed(), decision.Target()));
    }

    [Theory]
    [InlineData("http", "GET /items/!|$default", "GET /items")]
    [InlineData("http", "GET /items/!|GET /{page}", "GET /items")]
    [InlineData("http", "GET /items!|GET /{page}/", "GET /items/")]
    [InlineData("http", "GET /items!|ANY /items/", "GET /items/")]
    [InlineData("rest", "GET /items/!|GET /{page}", "GET /items")]
    [InlineData("rest", "GET /items!|GET /{page}/", "GET /items/")]
    [InlineData("rest", "GET /items/!|ANY /{proxy+}", "HEAD /Items")]
    public void OtherSpelling_ThatFallsToAWiderRoute_IsANearMiss(string type, string routes, string request) =>
        Assert.Equal("404 near_miss", Decide(type, routes, request).Verdict());

    [Fact]
    public void BothSpellings_WithDifferentAccess_GetAWarning() => Assert.Contains(
        "same backend path", Assert.Single(Configs.Load(Configs.Open + Configs.Routes("GET /items!", "GET /items/")).Warnings).What);

    [Fact]
    public void GreedyVariable_BeforeATrailingSlash_IsAnError() => Assert.Contains(
        "not the last segment", Assert.Single(Configs.Load(Configs.Open + Configs.Routes("GET /{proxy+}/")).Errors).What);

    private static Exchange Decide(string type, string routes, string request)
    {
        using var api = new TestApi($"api: {{type: {type}}}\n" + Configs.Open + Configs.Routes(routes.Split('|')));
        return api.Decide(request);
    }
}
