namespace ExtAuthz.Import.Tests.Cases;

public class CaseFileTests
{
    [Fact]
    public void TokenRoute_WithScopesAndAKey_HasACaseForEachRequirement() => Assert.Equal(
        [
            "GET /a/{id} with no credentials: missing_identity",
            "GET /a/{id} with a token that lacks the scope: missing_scope",
            "GET /a/{id} with a valid token, and no API key: bad_api_key",
            "GET /a/{id} with a valid token: allowed",
        ],
        Imported.From(Files.Sam(
            "Api",
            "Auth: {ApiKeyRequired: true, DefaultAuthorizer: P, Authorizers: {P: {UserPoolArn: !Ref P, AuthorizationScopes: [!Ref S]}}}",
            "get /a/{id}")).Cases);

    [Theory]
    [InlineData("Api", "Identity: {Header: X-Token}")]
    [InlineData("Api", "")]
    [InlineData("HttpApi", "EnableSimpleResponses: true, Identity: {Headers: [A], QueryStrings: [b]}")]
    public void FunctionRoute_IsTriedWithBothAnswers(string type, string settings)
    {
        var auth = $"Auth: {{DefaultAuthorizer: F, Authorizers: {{F: {{FunctionArn: !Ref F, {settings}}}}}}}";

        var cases = Imported.From(Files.Sam(type, auth, "post /a")).Cases;

        Assert.Equal("POST /a with no credentials: missing_identity", cases[0]);
        Assert.Matches("^POST /a when the function denies: (policy|authorizer)_denied$", cases[1]);
        Assert.Equal("POST /a when the function allows: allowed", cases[2]);
    }

    [Fact]
    public void WideRoutes_GetARequestThatNoOtherRouteTakes() => Assert.Equal(
        [
            "GET /café with no credentials: allowed",
            "ANY /café with no credentials: allowed",
            "$default with no credentials: missing_identity",
            "$default with a valid signature: allowed",
        ],
        Imported.From(Files.Sam("HttpApi", "", "get /café", "any /café", "any $default Auth: {Authorizer: AWS_IAM}")).Cases);

    [Fact]
    public void PrivateApi_InAnUnknownStage_IsReached() => Assert.Equal(
        ["GET /a with no credentials: allowed"],
        Imported.From(Files.Sam("Api", "EndpointConfiguration: PRIVATE", "get /a").Replace("live", "!Ref Env")).Cases);

    [Fact]
    public void WebSocketApi_IsTriedWithAHandshake() => Assert.Equal(
        ["$connect with no credentials: missing_identity", "$connect with a valid signature: allowed"],
        Imported.From(Files.Sam("WebSocketApi", "Auth: {AuthType: AWS_IAM}\nRoutes: {$connect: {FunctionArn: x}}")).Cases);

    [Fact]
    public void KeyFromTheTemplate_IsNotWrittenOut()
    {
        var imported = Imported.From(Files.RestStack("ApiKeyRequired: true", resources: """
            Plan: {Type: AWS::ApiGateway::UsagePlan, Properties: {ApiStages: [{ApiId: !Ref Api, Stage: live}]}}
            Key: {Type: AWS::ApiGateway::ApiKey, Properties: {Enabled: true, Value: the-secret-of-the-partner}}
            Link: {Type: AWS::ApiGateway::UsagePlanKey, Properties: {KeyId: !Ref Key, UsagePlanId: !Ref Plan}}
            """));

        Assert.Equal(["GET /orders/{id} with no credentials: bad_api_key"], imported.Cases);
        Assert.DoesNotContain("the-secret", imported.CaseFile);
    }
}
