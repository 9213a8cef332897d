namespace ExtAuthz.Tests.Rules;

/// <summary>A client chooses how to spell its host, path and method, and a backend serves the spellings alike.</summary>
public sealed class RequestSpellingTests
{
    [Theory]
    [InlineData("$context.domainName, noneOf: internal.test", "public.test", true)]
    [InlineData("$context.domainName, noneOf: internal.test", "Internal.test", false)]
    [InlineData("$context.domainName, noneOf: internal.test", "internal.test:443", false)]
    [InlineData("$request.header.Host, noneOf: Internal.test", "internal.test.:443", false)]
    [InlineData("$context.domainName, notLike: '*.internal.test'", "a.internal.test:443", false)]
    [InlineData("$context.domainPrefix, noneOf: internal", "INTERNAL.test", false)]
    public void Host_IsExcluded_InAnyCaseAndWithAnyPort(string rule, string host, bool holds) =>
        AssertRule(rule, holds, "GET /a", $"host: {host}");

    [Theory]
    [InlineData("$request.path, noneOf: /admin", "/administrator", true)]
    [InlineData("$request.path, noneOf: /admin", "/Admin", false)]
    [InlineData("$request.path, noneOf: /admin", "/admin/", false)]
    [InlineData("$context.path, noneOf: /userAdmin/", "/useradmin", false)]
    [InlineData("$request.path, notLike: '/*/admin'", "/v1/admin/", false)]
    [InlineData("$request.path, notLike: '/admin/*'", "/admin", true)]
    [InlineData("$request.path.proxy, noneOf: admin", "/ADMIN/", false)]
    public void Path_IsExcluded_InAnyCaseAndWithATrailingSlash(string rule, string path, bool holds) =>
        AssertRule(rule, holds, $"GET {path}");

    [Theory]
    [InlineData("$context.httpMethod, noneOf: DELETE", "PUT", true)]
    [InlineData("$context.httpMethod, noneOf: DELETE", "delete", false)]
    [InlineData("$context.httpMethod, anyOf: [GET, POST]", "GET", true)]
    [InlineData("$context.httpMethod, anyOf: [GET, POST]", "DELETE", false)]
    [InlineData("$context.httpMethod, noneOf: DELETE", "A,B,C,D", false)]
    [InlineData("'${context.httpMethod} ${request.path}', equals: POST /a", "POST", true)]
    [InlineData("'${context.httpMethod} ${request.path}', equals: POST /a", "DELETE", false)]
    public void MethodRule_MustHoldForAnOverrideToo(string rule, string method, bool holds)
    {
        AssertRule(rule, holds, "POST /a", $"x-http-method-override: {method}");
        AssertRule(rule, holds, $"POST /a?_method={method}");
    }

    private static void AssertRule(string rule, bool holds, string request, params string[] headers)
    {
        using var api = new TestApi(Configs.Open + Configs.Routes($"ANY /{{proxy+}}: {{require: {{value: {rule}}}}}"));

        Assert.Equal(holds ? "allowed" : "403 rule_failed", api.Decide(request, headers).Verdict());
    }
}
