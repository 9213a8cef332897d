namespace ExtAuthz.Tests.Paths;

public sealed class BackendPathTests
{
    [Theory]
    [InlineData("", "$default", "/a/b?x=%zz&y=1+2", "/a/b?x=%zz&y=1+2")]
    [InlineData("", "$default", "/prod/a?", "/a?")]
    [InlineData("", "GET /a/b", "//a//%62", "/a/%62")]
    [InlineData("/v1", "$default", "/prod/a/", "/v1/a/")]
    [InlineData("/v1/", "GET /a", "/a", "/v1/a")]
    [InlineData("/v1", "GET /a: {path: /b}", "/prod/a?x=1", "/v1/b?x=1")]
    [InlineData("", "GET /parent/{proxy+}: {path: '/x/{proxy}'}", "/parent/a/b%20c/", "/x/a/b%20c/")]
    [InlineData("", "GET /parent/{proxy+}: {path: '/x/{proxy}'}", "/parent/", "/x/")]
    [InlineData("", "GET /{a}/{b}: {path: '/{b}/{a}.json'}", "/%3F%25/%c3%a9", "/%c3%a9/%3F%25.json")]
    [InlineData("", "GET /{a}/{b}: {path: '/x/{b}'}", "/a/%7Ba%7D", "/x/%7Ba%7D")]
    [InlineData("", "GET /{a}: {path: '/x/{a};v=1'}", "/a", "/x/a;v=1")]
    [InlineData("", "GET /{a}: {path: '/x/..{a}/y'}", "/;", "400 bad_path")]
    public void Path_IsTheIntegrationsThenTheRoutesOrTheRequests(string basePath, string route, string target, string expected)
    {
        using var api = new TestApi($$$"""
            api: {allowSemicolons: true}
            stages: {$default: {}, prod: {}}
            integrations: {app: {url: "http://127.0.0.1:1{{{basePath}}}"}}
            defaults: {authorizer: none, integration: app}
            {{{Configs.Routes(route)}}}
            """);

        Assert.Equal(expected, api.Decide($"GET {target}").Target());
    }

    [Theory]
    [InlineData("$default", "//a//b/", "/a//b/")]
    [InlineData("GET /v2/{proxy+}: {path: '/x/{proxy}'}", "/v2/a//b%20c/", "/x/a//b%20c")]
    [InlineData("GET /v2/{proxy+}: {path: '/{proxy}'}", "/v2//host/admin", "/host/admin")]
    public void RestApi_KeepsInnerSlashes_ButNeverStartsWithTwo(string route, string target, string expected)
    {
        using var api = new TestApi("api: {type: rest}\n" + Configs.Open + Configs.Routes(route));

        Assert.Equal(expected, api.Decide($"GET {target}").Target());
    }
}
