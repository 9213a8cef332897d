using ExtAuthz.Tests.Invocations;

namespace ExtAuthz.Tests.NearMisses;

public sealed class FunctionNearMissTests
{
    private const string NearMiss = "404 near_miss";
    private const string Routes = Configs.Authorizers + "routes: {GET /admin: {authorizer: users}, 'ANY /{proxy+}': {authorizer: none}}\n";
    private const string TwoStages = "stages: {$default: {}, prod: {}}";
    private const string TwoBasePaths = "domains: {localhost: {/: $default, /v2/shop: $default}}";

    [Theory]
    [InlineData("function: orders", "function: 'arn:aws:lambda:us-east-1:123456789012:function:orders:live'", NearMiss)]
    [InlineData("function: orders", "function: books", "allowed")]
    [InlineData("function: '${stageVariables.name}'", "function: books", NearMiss)]
    [InlineData("function: '${stageVariables.name}'", "function: others", "allowed")]
    [InlineData("url: 'http://127.0.0.1:9000/a'", "url: 'http://localhost:9000/b'", NearMiss)]
    [InlineData("url: 'http://127.0.0.1:9000'", "url: 'http://127.0.0.1:9001'", "allowed")]
    public void Integrations_OfOneFunction_AreOneBackend(string guarded, string open, string expected)
    {
        using var api = new TestApi(Configs.Authorizers + $$$"""
            stages: {a: {variables: {name: orders}}, b: {variables: {name: books}} }
            integrations: {guarded: {type: lambda, {{{guarded}}} }, open: {type: lambda, {{{open}}} }}
            routes: {GET /admin: {authorizer: users, integration: guarded}, $default: {authorizer: none, integration: open}}
            """);

        var exchange = api.Decide("GET /b/Admin");

        Assert.Equal(expected, exchange.Verdict());
        Assert.Equal(expected == "allowed", exchange.Decision.Invocation is not null);
    }

    [Theory]
    [InlineData("2.0", TwoStages, "/%70rod/admin", NearMiss)]
    [InlineData("2.0", TwoStages, "/Prod/admin", NearMiss)]
    [InlineData("1.0", TwoStages, "/PROD/Admin/", NearMiss)]
    [InlineData("2.0", TwoStages, "/Prod/books", "allowed")]
    [InlineData("2.0", TwoStages, "/prod/prod/admin", "allowed")]
    [InlineData("rest", TwoStages, "/Prod/admin", "allowed")]
    [InlineData("rest", TwoBasePaths, "/v2/Shop/admin", NearMiss)]
    [InlineData("1.0", TwoBasePaths, "/V2/shop/admin", NearMiss)]
    [InlineData("2.0", TwoBasePaths, "/V2/shop/admin", "allowed")]
    [InlineData("rest", TwoBasePaths, "/v2/shop/books", "allowed")]
    public void Path_WithAMisspeltStageOrBasePath_IsANearMiss(string format, string sections, string path, string expected)
    {
        using var api = FunctionApi.Create(format, Routes + sections);

        Assert.Equal(expected, api.Decide($"GET {path}").Verdict());
    }
}
