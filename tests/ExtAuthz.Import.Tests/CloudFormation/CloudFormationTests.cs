namespace ExtAuthz.Import.Tests.CloudFormation;

public class CloudFormationTests
{
    private const string Socket = "Socket: {Type: AWS::ApiGatewayV2::Api, Properties: {ProtocolType: WEBSOCKET, Name: chat}}";

    [Theory]
    [InlineData("", "none")]
    [InlineData("AuthorizationType: AWS_IAM", "iam")]
    [InlineData("AuthorizationType: JWT\nAuthorizerId: !Ref Users\nAuthorizationScopes: [read]", "jwt read")]
    [InlineData("AuthorizationType: JWT\nAuthorizerId: !GetAtt Users.AuthorizerId", "jwt")]
    [InlineData("AuthorizerId: !Ref Users", "jwt")]
    [InlineData("AuthorizationType: NONE\nAuthorizerId: !Ref Users\nAuthorizationScopes: [read]", "none")]
    public void Route_HasTheAuthorizationThatItNames(string route, string expected) =>
        Assert.Equal([$"GET /orders: {expected}"], Imported.From(Files.HttpStack(route)).Routes);

    [Theory]
    [InlineData("AuthorizationType: OAUTH", "unknown type")]
    [InlineData("AuthorisationType: AWS_IAM", "did you mean `AuthorizationType`")]
    [InlineData("AuthorizationType: !ImportValue auth-type", "--set auth-type=VALUE")]
    [InlineData("AuthorizationType: '{{resolve:ssm:/auth}}'", "not known")]
    [InlineData("AuthorizerId: !ImportValue shared", "not created by this template")]
    [InlineData("ApiKeyRequired: maybe", "true or false")]
    public void Route_WhoseProtectionIsUnknown_IsRejectedAtItsLine(string route, string words) =>
        Imported.From(Files.HttpStack(route)).AssertRejected(words, route);

    [Theory]
    [InlineData("JWT", "jwt read")]
    [InlineData("COGNITO_USER_POOLS", "cognito read")]
    [InlineData("CUSTOM", "lambda")]
    public void AuthorizerOfAnotherStack_BecomesOneToFillIn(string type, string expected)
    {
        var method = $"AuthorizationType: {type}\nAuthorizerId: !ImportValue shared\nAuthorizationScopes: [read]";

        var imported = Imported.From(Files.RestStack(method), "BACKEND_URL=http://127.0.0.1:1");

        Assert.Equal([$"GET /orders/{{id}}: {expected}"], imported.Routes);
        Assert.Contains("`shared` is in another stack", imported.Summary);
        Assert.Null(imported.Load(_ => null).Complete);
    }

    [Theory]
    [InlineData("!Ref Mistyped")]
    [InlineData("''")]
    public void AuthorizerThatDoesNotExist_IsRejected(string id) =>
        Imported.From(Files.HttpStack($"AuthorizationType: JWT\nAuthorizerId: {id}")).AssertRejected("not created by this template");

    [Fact]
    public void Route_WithATypeAndNoAuthorizer_IsRejected() =>
        Imported.From(Files.HttpStack("AuthorizationType: JWT")).AssertRejected("AuthorizerId");

    [Fact]
    public void RestMethod_HasThePathOfItsResources_AndAPoolOfTheTemplate()
    {
        var file = Files.RestStack("AuthorizationType: COGNITO_USER_POOLS\nAuthorizerId: !Ref Gate", resources: """
            Pool1A2B3C4D: {Type: AWS::Cognito::UserPool}
            Gate:
              Type: AWS::ApiGateway::Authorizer
              Properties: {RestApiId: !Ref Api, Type: COGNITO_USER_POOLS, ProviderARNs: [!GetAtt Pool1A2B3C4D.Arn]}
            Release: {Type: AWS::ApiGateway::Deployment, Properties: {RestApiId: !Ref Api, StageName: live}}
            """);

        var imported = Imported.From(file);

        Assert.Equal(["GET /orders/{id}: cognito"], imported.Routes);
        Assert.Equal(("rest", "{live: {}}"), (imported.At("api", "type"), imported.At("stages")));
        Assert.Matches("APIGW_POOL_ID +the id of `Pool1A2B3C4D`", imported.Summary);
        Assert.Null(imported.Load(_ => null).Complete);
        Assert.NotNull(Imported.From(file, "POOL_ID=eu-west-1_Abc", "APIGW_BACKEND_URL=http://127.0.0.1:1").Load(_ => null).Complete);
    }

    [Fact]
    public void QuickCreate_TakesItsProtectionFromTheOverrides()
    {
        var imported = Imported.From("""
            Resources:
              Api: {Type: AWS::ApiGatewayV2::Api, Properties: {ProtocolType: HTTP, Target: "https://shop.example/v1"}}
              Overrides:
                Type: AWS::ApiGatewayV2::ApiGatewayManagedOverrides
                Properties: {ApiId: !Ref Api, Route: {AuthorizationType: AWS_IAM}}
            """);

        Assert.Equal(["$default: iam"], imported.Routes);
        Assert.Equal("{shop: {url: https://shop.example/v1}}", imported.At("integrations"));
    }

    [Fact]
    public void WebSocket_KeepsOnlyConnect()
    {
        var imported = Imported.From(Files.HttpStack("", resources: $$"""
            {{Socket}}
            Gate:
              Type: AWS::ApiGatewayV2::Authorizer
              Properties: {ApiId: !Ref Socket, AuthorizerType: REQUEST, AuthorizerUri: "{{Files.FunctionUri}}",
                IdentitySource: [route.request.querystring.t]}
            Connect:
              Type: AWS::ApiGatewayV2::Route
              Properties: {ApiId: !Ref Socket, RouteKey: $connect, AuthorizationType: CUSTOM, AuthorizerId: !Ref Gate}
            Rest: {Type: AWS::ApiGatewayV2::Route, Properties: {ApiId: !Ref Socket, RouteKey: $default} }
            """), "Socket");

        Assert.Equal(["$connect: lambda"], imported.Routes);
        Assert.Equal("[$request.querystring.t]", imported.At("authorizers", "gate", "identitySource"));
    }

    [Fact]
    public void MethodOfAnotherStacksApi_NeedsThePathOfItsParent()
    {
        const string File = """
            Resources:
              Get:
                Type: AWS::ApiGateway::Method
                Properties: {RestApiId: !ImportValue api, ResourceId: !ImportValue parent, HttpMethod: GET, AuthorizationType: AWS_IAM}
            """;

        Imported.From(File).AssertRejected("--set parent=VALUE");
        Assert.Equal(["GET /orders: iam"], Imported.From(File, "parent=/orders").Routes);
    }

    [Fact]
    public void WhatIsLeftOut_IsListed()
    {
        var summary = Imported.From(Files.RestStack(
            "RequestValidatorId: v\nIntegration: {Type: AWS, Uri: 'arn:aws:apigateway:r:sqs:path/q', "
            + "RequestTemplates: {a: $context.authorizer.x}}",
            resources: "Firewall: {Type: AWS::WAFv2::WebACLAssociation}")).Summary;

        Assert.All(
            ["request validation", "reads the caller's identity", "WAF rules", "APIGW_SQS_URL"],
            words => Assert.Contains(words, summary));
    }

    [Theory]
    [InlineData("ignore", "GET /a: iam")]
    [InlineData("prepend", "GET /x/y/a: iam")]
    [InlineData("split", "GET /y/a: iam")]
    public void InlineBody_HasItsBasePathAsTheApiSays(string mode, string expected) => Assert.Equal(
        [expected, "GET /orders/{id}: none"],
        Imported.From(Files.RestStack(api: $$"""
            Parameters: {basePath: {{mode}}}
            Body: '{"swagger": "2.0", "basePath": "/x/y", "paths": {"/a": {"get": {"security": [{"AWS_IAM": []}]} } } }'
            """)).Routes);

    [Fact]
    public void Route_WhoseApiIsUndecided_IsRejected() => Imported.From(Files.HttpStack("", resources: """
        Admin: {Type: AWS::ApiGatewayV2::Route, Properties: {ApiId: !If [Own, !Ref Api, other], RouteKey: GET /admin}}
        """), "Api").AssertRejected("--set Own=VALUE", "Admin");

    [Fact]
    public void UnknownMacro_IsRejected() =>
        Imported.From(Files.HttpStack("", "Transform: [AddAuth]")).AssertRejected("may add protection", "AddAuth");
}
