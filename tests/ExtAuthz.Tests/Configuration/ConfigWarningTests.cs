namespace ExtAuthz.Tests.Configuration;

// In each case the first text is warned of, and the second, which differs little, is not.
public sealed class ConfigWarningTests
{
    private const string Backends = """
        integrations: {a: {url: "http://127.0.0.1:1"}, b: {url: "http://127.0.0.1:2"}}
        defaults: {authorizer: none, integration: a}

        """;

    [Theory]
    [InlineData("is wide", "GET /admin!|$default", "GET /admin!|$default: {integration: b}")]
    [InlineData("is wide", "GET /admin!|GET /{proxy+}", "GET /admin!|OPTIONS /{proxy+}")]
    [InlineData("is wide", "GET /admin!|GET /{page}", "GET /admin!|GET /pages/{page}")]
    [InlineData("is wide", "GET /admin!|ANY /admin", "GET /admin!|POST /admin")]
    [InlineData("is wide", "GET /admin!|GET /v2/{p+}: {path: '/{p}'}", "GET /admin!|GET /v2/{p+}")]
    [InlineData(
        "is wide",
        "GET /x: {authorizer: users, integration: b}|GET /a: {require: {value: $request.header.a, equals: b}}|$default",
        "GET /x: {authorizer: users, integration: b}|GET /a|$default")]
    [InlineData("same backend path", "GET /a!|GET /b: {path: /a}", "GET /a!|GET /b: {path: /a, authorizer: users}")]
    [InlineData("same backend path", "GET /a!|GET /A", "GET /a!|GET /A!")]
    [InlineData("`$connect` reaches", "GET /!|$connect", "GET /!|$connect!")]
    [InlineData("`$connect` reaches", "$default!|$connect", "$default!|$connect: {integration: b}")]
    [InlineData("`users` is unused", "GET /a", "GET /a!")]
    [InlineData("plain text", "GET /pets/:id!", "GET /pets/{id}!")]
    [InlineData("nobody can call", "GET /a!|GET /b: {apiKeyRequired: true}", "GET /a!|GET /b")]
    public void Routes(string warning, string loud, string silent) =>
        Compare(warning, loud, silent, routes => Configs.Authorizers + Backends + Configs.Routes(routes.Split('|')));

    [Theory]
    [InlineData("simpleResponses: false, identitySource: $request.header.a")]
    [InlineData("simpleResponses: true, identitySource: $request.header.a, resultTtl: 0")]
    [InlineData("simpleResponses: true, identitySource: [$request.header.a, $context.routeKey]")]
    [InlineData("simpleResponses: true, identitySource: [$request.header.a, $context.httpMethod, $context.path]")]
    [InlineData("simpleResponses: true")]
    public void CachedSimpleAnswer_OfSeveralRoutes(string silent) => Compare(
        "shared by 2 routes",
        "simpleResponses: true, identitySource: $request.header.a",
        silent,
        settings => $"authorizers: {{users: {{type: lambda, url: 'http://127.0.0.1:1', {settings}}}}}\n"
            + Configs.Routes("GET /a!", "GET /b!"));

    [Theory]
    [InlineData("throttles", "stages: {a: {throttle: {rate: 1}}, b: {}}", "stages: {a: {throttle: {rate: 1}}, b: {throttle: {rate: 1}}}")]
    [InlineData(
        "rules",
        "stages: {a: {}, b: {}}\napi: {require: {value: $request.header.k, equals: $stageVariables.k}}",
        "stages: {a: {}, b: {}}\napi: {require: {value: $request.header.k, equals: k}}")]
    [InlineData("hides `GET /prod/a`", "stages: {$default: {}, prod: {}}", "stages: {test: {}, prod: {}}")]
    [InlineData("every address", "api: {trustedProxies: 0.0.0.0/0}", "api: {trustedProxies: 10.0.0.0/8}")]
    public void Sections(string warning, string loud, string silent) =>
        Compare(warning, loud, silent, section => $"{section}\n" + Configs.Closed + Configs.Routes("GET /prod/a"));

    [Fact]
    public void UserPool_WithoutClients() => Compare("any client", "", ", clientIds: web", more =>
        $"authorizers: {{users: {{type: cognito, userPoolId: eu-west-1_A{more}}}}}\n" + Configs.Routes("GET /a!"));

    [Fact]
    public void UserInfoUrl_ThatIsNeverCalled() => Compare("never called", "", "x-email: $context.authorizer.userInfo.email", headers =>
        Configs.Closed.Replace(Configs.Jwt, Configs.Jwt + ", userInfoUrl: 'https://issuer.test/me'")
        + Configs.Routes($"GET /a: {{headers: {{{headers}}}}}"));

    private static void Compare(string warning, string loud, string silent, Func<string, string> config)
    {
        var (warned, quiet) = (Configs.Load(config(loud)), Configs.Load(config(silent)));

        Assert.Empty(warned.Faults.Concat(quiet.Faults));
        Assert.Contains(warning, Assert.Single(warned.Warnings).What);
        Assert.Empty(quiet.Warnings);
    }
}
