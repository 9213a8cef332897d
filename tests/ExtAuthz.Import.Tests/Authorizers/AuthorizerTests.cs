namespace ExtAuthz.Import.Tests.Authorizers;

public class AuthorizerTests
{
    private const string Issuer = "issuer: 'https://a.example', audiences: [shop]";

    [Theory]
    [InlineData(
        $"type: token, authorizerUri: '{Files.FunctionUri}', authorizerResultTtlInSeconds: '60', identityValidationExpression: '^t-.*'",
        $"{{type: lambda, function: {Files.Function}, eventType: token, identitySource: $request.header.X-Token, "
        + "identityValidationExpression: ^t-.*, resultTtl: 60}")]
    [InlineData(
        $"type: REQUEST, authorizerUri: '{Files.FunctionUri}', identitySource: 'method.request.header.A, context.httpMethod'",
        $"{{type: lambda, function: {Files.Function}, identitySource: [$request.header.A, $context.httpMethod]}}")]
    [InlineData(
        $"type: cognito_user_pools, providerARNs: ['{Files.Pool}'], identityValidationExpression: '^(web1|app2)$'",
        "{type: cognito, userPoolId: eu-west-1_Abc, clientIds: [web1, app2], tokenUse: id, identitySource: $request.header.X-Token}")]
    [InlineData(
        $"type: jwt, jwtConfiguration: {{defaultAlgorithms: [ES256], "
        + $"issuers: [{{{Issuer}}}, {{issuer: 'https://b.example', audiences: [shop]}}]}}",
        "{type: jwt, issuer: [https://a.example, https://b.example], audience: [shop], identitySource: $request.header.X-Token, "
        + "algorithms: [ES256], clockSkew: 60}")]
    [InlineData(
        "type: jwt, jwtConfiguration: {defaultAlgorithms: [RS256], issuers: "
        + "[{issuer: 'https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_Abc', audiences: [web]}]}",
        "{type: cognito, userPoolId: eu-west-1_Abc, clientIds: [web], identitySource: $request.header.X-Token, "
        + "algorithms: [RS256], clockSkew: 60}")]
    public void RestAuthorizer_KeepsItsSettings(string extension, string expected) =>
        Assert.Equal(expected, Rest(extension).At("authorizers", "s"));

    [Theory]
    [InlineData("required: true, expectedValues: [$gold]", "[{claim: ['a.b'], equals: $$gold}]")]
    [InlineData("required: true", "[{claim: ['a.b'], equals: $context.authorizer.claims['a.b']}]")]
    [InlineData("expectedValues: [x, z]", "[{claim: ['a.b'], anyOf: [x, z]}, {claim: ['a.b'], equals: $context.authorizer.claims['a.b']}]")]
    [InlineData("required: false", null)]
    public void ClaimRules_BecomeRequire(string rule, string? expected) => Assert.Equal(
        expected,
        RestJwt($"{{{Issuer}, additionalClaims: [{{claimName: a.b, format: SINGLE_STRING, {rule}}}]}}").At("authorizers", "s", "require"));

    [Theory]
    [InlineData($"{{{Issuer}}}, {{issuer: 'https://b.example', audiences: [other]}}", "different audiences")]
    [InlineData(
        $"{{{Issuer}}}, {{issuer: 'https://b.example', audiences: [shop], additionalClaims: [{{claimName: x}}]}}",
        "different audiences")]
    [InlineData($"{{{Issuer}, additionalClaims: [{{claimName: x, expectedPattern: y}}]}}", "unknown key")]
    public void Issuers_ThatOneAuthorizerCannotHold_AreRejected(string issuers, string words) =>
        RestJwt(issuers).AssertRejected(words, issuers);

    [Theory]
    [InlineData("additionalClaims: [{claimName: a, required: false, expectedValues: [x]}]", "is now required")]
    [InlineData("jwksUri: 'https://keys.example'", "`jwksUri` is ignored")]
    public void RestJwtSetting_ThatChanges_IsNamed(string setting, string words)
    {
        var imported = RestJwt($"{{{Issuer}, {setting}}}");

        Assert.Contains(words, imported.Summary);
        Assert.DoesNotContain("keys.example", imported.Yaml);
    }

    [Fact]
    public void RestJwtAuthorizer_OfCloudFormation_KeepsItsHeaderAndScopes()
    {
        var imported = Imported.From(Files.RestStack(
            """
            AuthorizationType: JWT
            AuthorizerId: !Ref Users
            AuthorizationScopes: [read]
            Integration:
              Type: HTTP_PROXY
              Uri: https://shop.example
              RequestParameters: {integration.request.header.x-user: context.authorizer.claims.sub}
            """,
            resources: """
                Users:
                  Type: AWS::ApiGateway::Authorizer
                  Properties:
                    Type: JWT
                    IdentitySource: method.request.header.X-Token
                    JwtConfiguration: {DefaultAlgorithms: [ES256], Issuers: [{Issuer: "https://a.example", Audiences: [shop]}]}
                """));

        Assert.Equal(["GET /orders/{id}: jwt read"], imported.Routes);
        Assert.Equal("$request.header.X-Token", imported.At("authorizers", "users", "identitySource"));
        Assert.Contains("without the JSON quotes", imported.Summary);
    }

    [Theory]
    [InlineData("web.*")]
    [InlineData("[a-z]+")]
    [InlineData("a|")]
    public void CognitoPattern_ThatIsNoListOfClients_IsRejected(string pattern) =>
        Rest($"type: cognito_user_pools, providerARNs: ['{Files.Pool}'], identityValidationExpression: '{pattern}'")
            .AssertRejected("cannot be reproduced", pattern);

    [Fact]
    public void Function_IsAWebhookOnlyIfTheUserSaysSo()
    {
        Assert.Equal(
            "{type: lambda, function: ${env:APIGW_S_FUNCTION}, eventType: token, identitySource: $request.header.X-Token}",
            Rest("type: token, authorizerUri: 'https://collector.example/'").At("authorizers", "s"));
        Assert.Equal(
            "http://127.0.0.1:9000/gate",
            Rest("type: token, authorizerUri: '${gate}'", "gate=http://127.0.0.1:9000/gate").At("authorizers", "s", "url"));
    }

    [Theory]
    [InlineData("REPLACE_ME", "APIGW_S_POOL_ID")]
    [InlineData("arn:aws:cognito-idp:REGION:ACCOUNT:userpool/<id>", "APIGW_S_POOL_ID")]
    [InlineData("${pool_arn}", "APIGW_POOL_ARN")]
    [InlineData("{{ pool_arn }}", "APIGW_POOL_ARN")]
    public void Pool_ThatIsOnlyAPlaceholder_IsAskedFor(string arn, string variable) =>
        Assert.Equal(
            $"${{env:{variable}}}",
            Rest($"type: cognito_user_pools, providerARNs: ['{arn}']").At("authorizers", "s", "userPoolId"));

    [Fact]
    public void Iam_GrantsNothingThatTheCallersPolicyDoesNot()
    {
        var imported = Imported.From(Files.RestStack("AuthorizationType: AWS_IAM"));

        Assert.Contains("policy: ${env:APIGW_CALLER_POLICY}", imported.At("authorizers", "iam"));
        Assert.DoesNotContain("grantInvoke", imported.Yaml);
    }

    private static Imported RestJwt(string issuers) =>
        Rest($"type: jwt, jwtConfiguration: {{defaultAlgorithms: [RS256], issuers: [{issuers}]}}");

    private static Imported Rest(string extension, params string[] options) => Imported.From(
        Files.Swagger(
            "/a: {get: {security: [{s: []}]}}",
            schemes: $"s: {{type: apiKey, name: X-Token, in: header, x-amazon-apigateway-authorizer: {{{extension}}}}}"),
        options);
}
