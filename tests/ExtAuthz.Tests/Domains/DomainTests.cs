namespace ExtAuthz.Tests.Domains;

public sealed class DomainTests
{
    private const string Domains = """
        stages: {prod: {}, beta: {}, internal: {}}
        domains:
          api.example.com: {/: prod, /beta: beta}
          "*.shop.example": {/v2/orders: prod, /v2: beta}
          old.shop.example.: {/: beta}

        """;

    private const string Routes = """
        routes:
          $default: {authorizer: none, headers: {x-path: $context.path, x-key: $context.customDomain.basePathMatched}}
        """;

    [Theory]
    [InlineData("api.example.com", "/books?a=1", "prod /books?a=1")]
    [InlineData("api.example.com", "/beta/books", "beta /books")]
    [InlineData("api.example.com", "/beta/", "beta /")]
    [InlineData("api.example.com", "/betamax", "prod /betamax")]
    [InlineData("api.example.com", "/Beta/books", "prod /Beta/books")]
    [InlineData("api.example.com", "/internal/books", "prod /internal/books")]
    [InlineData("API.Example.COM.:8443", "/internal/books", "prod /internal/books")]
    [InlineData("user@api.example.com:", "/internal/books", "prod /internal/books")]
    [InlineData("a.shop.example", "/v2/orders/1", "prod /1")]
    [InlineData("a.shop.example", "//v2//orders/1", "prod /1")]
    [InlineData("a.shop.example", "/v2/ordersx/1", "beta /ordersx/1")]
    [InlineData("a.shop.example", "/prod/books", "403 no_base_path")]
    [InlineData("old.shop.example", "/v2/orders/1", "beta /v2/orders/1")]
    [InlineData("a.b.shop.example", "/v2/orders/1", "404 no_stage")]
    [InlineData("shop.example", "/v2/orders/1", "404 no_stage")]
    [InlineData("other.example", "/internal/books", "internal /books")]
    [InlineData("api.example.com", "/beta", "404 no_route")]
    public void Request_IsGivenItsStage_ByHostAndBasePath(string host, string target, string expected)
    {
        using var api = new TestApi(Domains + Routes);
        var decision = api.Decide($"GET {target}", $"host: {host}");

        Assert.Equal(expected, decision.Status == 200 ? $"{decision.Stage} {decision.Target()}" : decision.Verdict());
    }

    [Theory]
    [InlineData("http", "/beta/books", "/beta/books", "beta")]
    [InlineData("http", "/books", "/prod/books", "(none)")]
    [InlineData("rest", "/books", "/books", "(none)")]
    [InlineData("rest", "/beta", "/beta/", "beta")]
    public void Variables_ShowTheBasePath_AsEachApiTypeDoes(string type, string path, string contextPath, string key)
    {
        using var api = new TestApi($"api: {{type: {type}}}\n" + Domains + Routes);
        var decision = api.Decide($"GET {path}", "host: api.example.com");

        Assert.Equal((contextPath, key), (decision.Header("x-path"), decision.Header("x-key")));
    }

    [Theory]
    [InlineData("http")]
    [InlineData("rest")]
    public void OtherHost_WithTheEndpointDisabled_IsForbidden(string type)
    {
        using var api = new TestApi($"api: {{type: {type}, disableExecuteApiEndpoint: true}}\n" + Domains + Routes);
        var decision = api.Decide("GET /prod/books", "host: api.example.com.evil.test");

        Assert.Equal(("403 unknown_host", """{"message":"Forbidden"}"""), (decision.Verdict(), decision.Body()));
        Assert.Equal("allowed", api.Decide("GET /books", "host: api.example.com").Verdict());
    }

    [Fact]
    public void NearMiss_UnderABasePath_IsDenied()
    {
        using var api = new TestApi(Domains + Configs.Open + Configs.Routes("GET /admin!", "$default"));

        Assert.Equal("404 near_miss", api.Decide("GET /v2/orders/Admin", "host: a.shop.example").Verdict());
        Assert.Equal("401 missing_identity", api.Decide("GET /v2/orders/admin", "host: a.shop.example").Verdict());
    }

    [Theory]
    [InlineData("domains: {'https://a.example': {/: $default}}", "not a host name")]
    [InlineData("domains: {'a.example:443': {/: $default}}", "not a host name")]
    [InlineData("domains: {'*': {/: $default}}", "not a host name")]
    [InlineData("domains: {'${env:V}.example': {/: $default}}", "not a host name")]
    [InlineData("domains: {a.example: {/: $default}, A.example.: {/: $default}}", "is a duplicate")]
    [InlineData("domains: {a.example: {/a: $default, /a/: $default}}", "is a duplicate")]
    [InlineData("domains: {a.example: prod}", "no base paths")]
    [InlineData("domains: {a.example: {}}", "no base paths")]
    [InlineData("domains: {a.example: {shop: $default}}", "not a base path")]
    [InlineData("domains: {a.example: {/*: $default}}", "not a base path")]
    [InlineData("domains: {a.example: {/a/../b: $default}}", "not a base path")]
    [InlineData("domains: {a.example: {/: prod}}", "unknown stage")]
    [InlineData("domains: {a.example: {/: $default, /books: $default}}", "hides `GET /books`")]
    [InlineData("api: {disableExecuteApiEndpoint: true}", "nobody can call")]
    public void Domain_ThatIsWrong_IsNamed(string yaml, string cause)
    {
        var loaded = Outside.Load(yaml + "\nroutes: {GET /books: {authorizer: none}}", "");

        Assert.Contains(cause, Assert.Single(loaded.Errors.Concat(loaded.Warnings)).What);
    }
}
