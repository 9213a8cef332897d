namespace ExtAuthz.Tests.Routing;

public sealed class RouterTests
{
    private const string Pets =
        "GET /pets/dog/1|GET /pets/dog/{id}|GET /pets/{proxy+}|ANY /pets/bird/1|GET /enc/{p}|GET /any|ANY /any|ANY /{proxy+}";

    // What API Gateway was recorded doing.
    [Theory]
    [InlineData("GET /pets/dog/1", "GET /pets/dog/1")]
    [InlineData("GET /pets/dog/2", "GET /pets/dog/{id}")]
    [InlineData("GET /pets/cat/1", "GET /pets/{proxy+}")]
    [InlineData("GET /pets/bird/1", "ANY /pets/bird/1")]
    [InlineData("GET /any", "GET /any")]
    [InlineData("POST /any", "ANY /any")]
    [InlineData("GET /pets/dog/1/", "GET /pets/{proxy+}")]
    [InlineData("GET /pets/", "GET /pets/{proxy+}")]
    [InlineData("GET /", "ANY /{proxy+}")]
    [InlineData("GET /PETS/dog/1", "ANY /{proxy+}")]
    [InlineData("GET /enc/a%2Fb", "ANY /{proxy+}")]
    [InlineData("GET /enc/a%20b", "GET /enc/{p}")]
    [InlineData("GET /pets/dog/%31", "GET /pets/dog/1")]
    [InlineData("GET //pets/dog/1", "GET /pets/dog/1")]
    [InlineData("OPTIONS /pets/dog/1", "ANY /{proxy+}")]
    public void HttpApi_RecordedRequest_TakesTheRecordedRoute(string request, string expected) =>
        Assert.Equal(expected, Route("api: {allowEncodedSlashes: true}", Pets, request));

    [Theory]
    [InlineData("ANY /pets/dog|GET /pets/{id}", "GET /pets/dog", "ANY /pets/dog")]
    [InlineData("ANY /pets/{id}|GET /pets/{proxy+}", "GET /pets/1", "ANY /pets/{id}")]
    [InlineData("GET /a/{x}|GET /{y}/b", "GET /a/b", "GET /a/{x}")]
    [InlineData("ANY /a/{p+}|GET /{p+}", "GET /a/b", "ANY /a/{p+}")]
    [InlineData("ANY /a/{p+}|GET /a/{q+}", "GET /a/b", "GET /a/{q+}")]
    [InlineData("GET /a/b/c|GET /{x}/b/d", "GET /a/b/d", "GET /{x}/b/d")]
    [InlineData("GET /pets/{proxy+}", "GET /pets", "404 no_route")]
    [InlineData("GET /pets/{id}", "GET /pets/", "404 no_route")]
    [InlineData("GET /pets", "HEAD /pets", "404 no_route")]
    [InlineData("GET /pets|$default", "PROPFIND /pets", "$default")]
    [InlineData("ANY /{proxy+}|$default", "GET /x", "ANY /{proxy+}")]
    [InlineData("POST /a|OPTIONS /{proxy+}", "OPTIONS /a", "OPTIONS /{proxy+}")]
    [InlineData("GET /|GET /{proxy+}", "GET /", "GET /")]
    [InlineData("GET /a/b", "GET /a///b", "GET /a/b")]
    [InlineData("GET /a/1", "GET /a/%2531", "404 no_route")]
    [InlineData("GET /a:b.c_d-e", "GET /a:b.c_d-e?x=/../%", "GET /a:b.c_d-e")]
    public void HttpApi_CompetingRoutes_ArePickedByPriority(string routes, string request, string expected) =>
        Assert.Equal(expected, Route("", routes, request));

    [Theory]
    [InlineData("GET /prod/pets", "GET /pets")]
    [InlineData("GET /prod/pets/", "GET /pets")]
    [InlineData("GET /prod//pets", "GET /pets")]
    [InlineData("POST /prod/pets", "ANY /{proxy+}")]
    [InlineData("GET /prod/a/b", "GET /a/b")]
    [InlineData("GET /prod/a//b", "ANY /{proxy+}")]
    [InlineData("GET /prod/", "403 no_route")]
    [InlineData("GET /pets", "403 no_stage")]
    public void RestApi_HasItsOwnPathRules(string request, string expected) =>
        Assert.Equal(expected, Route("api: {type: rest}\nstages: {prod: {}}", "GET /pets|GET /a/b|ANY /{proxy+}", request));

    [Theory]
    [InlineData("{$default: {}, prod: {}}", "/prod/x", "prod", "/x")]
    [InlineData("{$default: {}, prod: {}}", "//prod/x", "prod", "/x")]
    [InlineData("{$default: {}, prod: {}}", "/x", "$default", "/x")]
    [InlineData("{$default: {}, prod: {}}", "/Prod/x", "$default", "/Prod/x")]
    [InlineData("{$default: {}, prod: {}}", "/production", "$default", "/production")]
    [InlineData("{$default: {}, prod: {}}", "/prod/prod/x", "prod", "/prod/x")]
    [InlineData("{$default: {}, prod: {}}", "/prod/", "prod", "/")]
    [InlineData("{$default: {}, prod: {}}", "/prod", "prod", "404 no_route")]
    [InlineData("{$default: {}}", "/$default/x", "$default", "/$default/x")]
    [InlineData("{prod: {}}", "/x", null, "404 no_stage")]
    [InlineData("{prod: {}}", "/", null, "404 no_stage")]
    public void Stage_IsTheFirstSegment_ElseTheDefault(string stages, string path, string? stage, string target)
    {
        using var api = new TestApi($"stages: {stages}\n" + Configs.Open + Configs.Routes("GET /prod/x", "$default"));
        var decision = api.Decide($"GET {path}");

        Assert.Equal((stage, target), (decision.Stage, decision.Target()));
    }

    [Theory]
    [InlineData("http", """{"message":"Not Found"}""", "apigw-requestid", "^[A-Za-z0-9_-]{15}=$")]
    [InlineData("rest", """{"message":"Missing Authentication Token"}""", "x-amzn-errortype", "^MissingAuthenticationTokenException$")]
    public void NoRoute_IsAnsweredInApiGatewaysWords(string type, string body, string header, string pattern)
    {
        using var api = new TestApi($"api: {{type: {type}}}\n" + Configs.Open + Configs.Routes("GET /pets"));
        var decision = api.Decide("POST /pets");

        Assert.Equal((body, "application/json"), (decision.Body(), decision.Header("content-type")));
        Assert.Matches(pattern, decision.Header(header));
    }

    [Fact]
    public void RestApi_PathWithoutAStage_IsForbidden()
    {
        using var api = new TestApi("api: {type: rest}\nstages: {prod: {}}\n" + Configs.Open + Configs.Routes("GET /pets"));
        var decision = api.Decide("GET /pets");

        Assert.Equal(("403 no_stage", """{"message":"Forbidden"}"""), (decision.Verdict(), decision.Body()));
        Assert.Equal("ForbiddenException", decision.Header("x-amzn-errortype"));
    }

    // In both orders of declaration.
    private static string Route(string head, string routes, string request) => Assert.Single(
        new[] { routes.Split('|'), routes.Split('|').AsEnumerable().Reverse() }.Select(keys =>
        {
            using var api = new TestApi($"{head}\n" + Configs.Open + Configs.Routes(keys));
            return api.Decide(request).Routed();
        }).Distinct());
}
