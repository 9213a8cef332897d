namespace ExtAuthz.Import.Tests.Sam;

public class SamTests
{
    private const string HttpAuth = """
        Auth:
          DefaultAuthorizer: Users
          EnableIamAuthorizer: true
          Authorizers:
            Users: {JwtConfiguration: {issuer: "https://id.example", audience: [shop]}, AuthorizationScopes: [read]}
            Gate:
              FunctionArn: !GetAtt Handler.Arn
              AuthorizerPayloadFormatVersion: 2.0
              EnableSimpleResponses: true
              Identity: {Headers: [A], QueryStrings: [b], Context: [routeKey], ReauthorizeEvery: 0}
        """;

    private const string RestAuth = $$"""
        Auth:
          DefaultAuthorizer: Pool
          ApiKeyRequired: true
          Authorizers:
            Pool: {UserPoolArn: "{{Files.Pool}}", AuthorizationScopes: [read]}
        """;

    [Fact]
    public void AuthType_WhichSamIgnores_DoesNotStopTheImport() => Assert.Equal(
        ["GET /a: cognito"],
        Imported.From(Files.Sam(
            "Api",
            "Auth: {DefaultAuthorizer: P, Authorizers: {P: {AuthType: COGNITO_USER_POOLS, UserPoolArn: !ImportValue pool}}}",
            "get /a")).Routes);

    [Theory]
    [InlineData("Type: COGNITO_USER_POOLS", "is ignored, as it is on AWS")]
    [InlineData("AuthorizationScope: [admin]", "did you mean `AuthorizationScopes`")]
    public void UnknownKeyOfAnAuthorizer_GetsANote_UnlessItLooksMistyped(string setting, string words)
    {
        var result = Imported.From(Files.Sam(
            "Api",
            $"Auth: {{DefaultAuthorizer: P, Authorizers: {{P: {{UserPoolArn: !Ref P, {setting}}}}}}}",
            "get /a")).Result;

        Assert.Contains(words, result.Config is null ? result.Errors[0].ToString() : result.Summary);
    }

    [Fact]
    public void HttpApi_EventsGoOverTheDefault()
    {
        var imported = Imported.From(Files.Sam(
            "HttpApi",
            HttpAuth,
            "get /a",
            "put /a Auth: {AuthorizationScopes: [write]}",
            "post /a Auth: {Authorizer: Users, AuthorizationScopes: []}",
            "options /a",
            "any /b/{rest+} Auth: {Authorizer: Gate}",
            "get /c Auth: {Authorizer: NONE}",
            "get /d Auth: {Authorizer: AWS_IAM}"));

        Assert.Equal(
            [
                "GET /a: jwt read", "PUT /a: jwt write", "POST /a: jwt read", "OPTIONS /a: none", "ANY /b/{rest+}: lambda", "GET /c: none",
                "GET /d: iam",
            ],
            imported.Routes);
        Assert.Equal(
            "{type: lambda, function: ${env:APIGW_HANDLER}, payloadFormatVersion: 2.0, simpleResponses: true, "
            + "identitySource: [$request.header.A, $request.querystring.b, $context.routeKey], resultTtl: 0}",
            imported.At("authorizers", "gate"));
        Assert.Equal("{handler: {url: ${env:APIGW_HANDLER_URL}}}", imported.At("integrations"));
    }

    [Fact]
    public void RestApi_EventsGoOverTheDefault() => Assert.Equal(
        ["GET /a: cognito read key", "OPTIONS /a: cognito read key", "GET /b: cognito key", "GET /c: none key", "GET /d: cognito read"],
        Imported.From(Files.Sam(
            "Api",
            RestAuth,
            "get /a/",
            "options /a",
            "get /b Auth: {Authorizer: Pool, AuthorizationScopes: []}",
            "get /c Auth: {Authorizer: NONE}",
            "get /d Auth: {ApiKeyRequired: false}")).Routes);

    [Theory]
    [InlineData("", "GET /a: cognito read key")]
    [InlineData(", OverrideApiAuth: true", "GET /a: none")]
    public void RestApiWithItsOwnDocument_IsOpenedOnlyByAnOverride(string more, string expected) => Assert.Equal(
        [expected],
        Imported.From(Files.Sam(
            "Api",
            RestAuth + "\nDefinitionBody: {swagger: '2.0', paths: {/a: {get: {}}}}",
            $"get /a Auth: {{Authorizer: NONE, ApiKeyRequired: false{more}}}",
            "get /absent")).Routes);

    [Fact]
    public void Globals_ReachImplicitAndExplicitApis()
    {
        const string File = """
            Globals:
              HttpApi:
                Auth: {DefaultAuthorizer: AWS_IAM, EnableIamAuthorizer: true}
                CorsConfiguration: {AllowOrigins: ["https://a.example"], MaxAge: 5}
            Resources:
              Named:
                Type: AWS::Serverless::HttpApi
                Properties: {CorsConfiguration: {AllowOrigins: ["https://b.example"]}}
              Handler:
                Type: AWS::Serverless::Function
                Properties:
                  Events:
                    All: {Type: HttpApi}
                    One: {Type: HttpApi, Properties: {ApiId: Named, Method: GET, Path: /}}
                    Old: {Type: Api, Properties: {Method: GET, Path: /old}}
                    Queue: {Type: SQS}
            """;

        Assert.Equal(["$default: iam"], Imported.From(File, "ServerlessHttpApi").Routes);
        Assert.Equal(["GET /: iam"], Imported.From(File, "Named").Routes);
        Assert.Equal("{allowOrigins: [https://a.example, https://b.example], maxAge: 5}", Imported.From(File, "Named").At("api", "cors"));
        Assert.Equal("{Prod: {}}", Imported.From(File, "ServerlessRestApi").At("stages"));
    }

    [Theory]
    [InlineData("Auth: {DefaultAuthoriser: Users}", "get /a", "unknown key")]
    [InlineData("Auth: {DefaultAuthorizer: Ghost}", "get /a", "not declared")]
    [InlineData("Auth: !Ref Settings", "get /a", "not known")]
    [InlineData("", "get /a Authorizer: AWS_IAM", "unknown key")]
    [InlineData("", "get /a Auth: {AuthorizationScopes: [x]}", "has no `Authorizer`")]
    public void UnclearProtection_IsRejected(string api, string route, string words) =>
        Imported.From(Files.Sam("Api", api, route)).AssertRejected(words);

    [Fact]
    public void IpList_OfAnEvent_AllowsItsMethodAndDeniesOthersItsPath() => Assert.Equal(
        "[{Effect: Allow, Principal: *, Action: execute-api:Invoke, Resource: execute-api:/live/GET/a/*}, "
        + "{Effect: Deny, Principal: *, Action: execute-api:Invoke, Resource: execute-api:/live/*/a/*, "
        + "Condition: {NotIpAddress: {aws:SourceIp: [192.0.2.0/24]}}}]",
        Imported.From(Files.Sam("Api", "", "get /a/{id} Auth: {ResourcePolicy: {IpRangeWhitelist: [192.0.2.0/24]}}"))
            .At("api", "resourcePolicy", "Statement"));

    [Fact]
    public void WebSocketApi_ProtectsConnect() => Assert.Equal(
        ["$connect: lambda"],
        Imported.From(Files.Sam(
            "WebSocketApi",
            "Auth: {AuthType: CUSTOM, AuthArn: !GetAtt Handler.Arn}\nRoutes: {$connect: {FunctionArn: x}, say: {FunctionArn: x}}")).Routes);
}
