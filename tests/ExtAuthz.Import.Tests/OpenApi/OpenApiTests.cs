namespace ExtAuthz.Import.Tests.OpenApi;

public class OpenApiTests
{
    [Fact]
    public void HttpExport_KeepsRoutesScopesStageAndIdentity()
    {
        var imported = Imported.From(Files.HttpOpenApi(
            """
            /orders:
              parameters: []
              get: {security: [{users: [read, admin]}]}
              post: {security: [{users: []}]}
            /files/{proxy+}:
              x-amazon-apigateway-any-method: {x-amazon-apigateway-auth: {type: aws_iam}}
            /health: {get: {}}
            /$default:
              x-amazon-apigateway-any-method: {isDefaultRoute: true, security: [{users: [admin]}]}
            """,
            """
            servers:
              - url: "https://a1b2c3.execute-api.eu-west-1.amazonaws.com/{basePath}"
                variables: {basePath: {default: live}}
            """));

        Assert.Equal(
            ["GET /orders: jwt read admin", "POST /orders: jwt", "ANY /files/{proxy+}: iam", "GET /health: none", "$default: jwt admin"],
            imported.Routes);
        Assert.Equal("{type: http, id: a1b2c3, region: eu-west-1, accountId: ${env:APIGW_ACCOUNT_ID}}", imported.At("api"));
        Assert.Equal("{live: {}}", imported.At("stages"));
        Assert.Equal("[RS256, RS384, RS512]", imported.At("authorizers", "users", "algorithms"));
    }

    [Fact]
    public void ServersOfOneOperation_AreListedAsLeftOut() =>
        Assert.Contains("`servers`", Imported.From(Files.HttpOpenApi("/a: {get: {servers: [{url: /other}]}}")).Summary);

    [Fact]
    public void RestExport_KeyAndAuthorizerInSeparateItems_NeedsBoth()
    {
        var imported = Imported.From(
            Files.Swagger("/a: {get: {security: [{pool: [read]}, {key: []}]}}\n/b: {get: {security: [{key: []}]}}"));

        Assert.Equal(["GET /a: cognito read key", "GET /b: none key"], imported.Routes);
        Assert.Equal("{type: rest, apiKeySource: header}", imported.At("api"));
        Assert.Equal("{api-key: {value: ${env:APIGW_API_KEY_VALUE}, usagePlan: default}}", imported.At("apiKeys"));
    }

    [Fact]
    public void RootSecurity_CoversOperationsWithoutTheirOwn_AndSaysSo()
    {
        var imported = Imported.From(Files.Swagger(
            "/a: {get: {x-amazon-apigateway-integration: {type: mock}}, put: {security: []}, post: {security: }}",
            "security: [{pool: []}]"));

        Assert.Equal(["GET /a: cognito", "PUT /a: none", "POST /a: cognito"], imported.Routes);
        Assert.Contains("API Gateway may have ignored it", imported.Summary);
    }

    [Fact]
    public void PlainOpenApi_KeepsItsBasePathAndNeedsEveryScope()
    {
        var imported = Imported.From("""
            openapi: 3.1.0
            servers: [{url: "https://shop.example/api/v1"}]
            components:
              securitySchemes:
                login: {type: openIdConnect, openIdConnectUrl: "https://id.example/realm/.well-known/openid-configuration"}
                machine: {type: oauth2, flows: {}}
            paths:
              /orders/:
                get: {security: [{}, {login: [read]}]}
                put: {security: [{machine: [read, write]}]}
            """);

        Assert.Equal(["GET /api/v1/orders/: jwt read", "PUT /api/v1/orders/: jwt read write"], imported.Routes);
        Assert.Equal("https://id.example/realm", imported.At("authorizers", "login", "issuer"));
        Assert.Equal("${env:APIGW_MACHINE_ISSUER}", imported.At("authorizers", "machine", "issuer"));
        Assert.Equal("[{claim: scope, allOf: [read, write]}]", imported.At("routes", "PUT /api/v1/orders/", "require"));
    }

    [Theory]
    [InlineData("s: {type: http, scheme: basic}")]
    [InlineData("s: {type: http, scheme: bearer}")]
    [InlineData("s: {type: mutualTLS}")]
    [InlineData("s: {type: apiKey, name: token, in: query}")]
    [InlineData("s: {type: apiKey, name: x-api-key, in: header, x-amazon-apigateway-authtype: custom}")]
    [InlineData("s: {type: oauth2, x-amazon-apigateway-authtype: cognito_user_pools}")]
    [InlineData("s: {type: apiKey, x-amazon-apigateway-authorizer: {type: saml}}")]
    public void Scheme_ThatCannotBeEnforced_IsRejectedAtItsLine(string scheme) =>
        Imported.From(Files.Swagger("/a: {get: {security: [{s: []}]}}", schemes: scheme)).AssertRejected("cannot be reproduced", scheme);

    [Theory]
    [InlineData("/a: {get: {security: [{ghost: []}]}}", "not declared")]
    [InlineData("/a: {get: {security: [{Pool: []}]}}", "not declared")]
    [InlineData("/a: {get: {security: [{pool: []}, {AWS_IAM: []}]}}", "has one authorizer")]
    [InlineData("/a: {get: {security: [{pool: [x]}, {pool: []}]}}", "different scopes")]
    [InlineData("/a: {get: {security: [], security: [{pool: []}]}}", "duplicate key")]
    [InlineData("/a: {get: {security: pool}}", "is not a mapping")]
    [InlineData("/a: {get: {security: '${auth}'}}", "--set auth=VALUE")]
    [InlineData("/a: {get: {x-amazon-apigateway-auth: {type: CUSTOM}}}", "unknown type")]
    [InlineData("/a: {gett: {security: [{pool: []}]}}", "is not a method")]
    [InlineData("/a/{x}.json: {get: {}}", "is not a path segment")]
    public void Operation_ThatIsUnclear_IsRejectedAtItsLine(string path, string words) =>
        Imported.From(Files.Swagger(path)).AssertRejected(words, path);

    [Fact]
    public void Errors_AreAllReportedAtOnce() =>
        Assert.Equal(
            2,
            Imported.From(Files.Swagger("/a: {get: {security: [{x: []}]}}\n/b: {get: {security: [{y: []}]}}")).Result.Errors.Count);

    [Fact]
    public void UnusedScheme_DoesNotStopTheImport() =>
        Assert.Equal(["GET /a: none"], Imported.From(Files.Swagger("/a: {get: {}}", schemes: "s: {type: http, scheme: basic}")).Routes);

    [Theory]
    [InlineData("{type: aws_proxy, uri: x}", "", "rest")]
    [InlineData("{type: aws_proxy, uri: x, payloadFormatVersion: 2.0}", "", "http")]
    [InlineData("{type: aws_proxy, uri: x}", "API_TYPE=http", "http")]
    public void TypeOfApi_IsToldFromTheExtensions(string integration, string option, string type) => Assert.Equal(
        type,
        Imported.From(
            $"openapi: 3.0.1\npaths: {{/a: {{get: {{x-amazon-apigateway-integration: {integration}}}}}}}",
            option is "" ? [] : [option])
            .At("api", "type"));

    [Fact]
    public void RestIdentitySource_OutweighsAPayloadVersion() => Assert.Equal("rest", Imported.From("""
        openapi: 3.0.1
        paths: {/a: {get: {security: [{s: []}], consumes: [a/b]}, produces: [a/b]}}
        components:
          securitySchemes:
            s:
              x-amazon-apigateway-authorizer:
                {type: request, authorizerUri: f, authorizerPayloadFormatVersion: "1.0", identitySource: method.request.header.k}
        """).At("api", "type"));

    [Fact]
    public void OpenRouteWithNoIntegration_UnderAProtectedCatchAll_IsLeftOut()
    {
        var imported = Imported.From(Files.HttpOpenApi("""
            /draft: {get: {}}
            $default:
              x-amazon-apigateway-any-method:
                security: [{users: []}]
                x-amazon-apigateway-integration: {type: http_proxy, uri: "https://shop.example"}
            """));

        Assert.Equal(["$default: jwt"], imported.Routes);
        Assert.Contains("`GET /draft` is left out", imported.Summary);
    }
}
