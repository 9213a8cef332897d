namespace ExtAuthz.Import.Tests.Stacks;

/// <summary>Mistakes that would hide a route, so that its requests go to a wider one, or hide its protection.</summary>
public class MistypedTemplateTests
{
    private const string Template = """
        Globals:
          Api:
            Auth: {ApiKeyRequired: true}
        Resources:
          Shop:
            Type: AWS::Serverless::Api
            Properties:
              StageName: live
              Auth:
                DefaultAuthorizer: AWS_IAM
          Admin:
            Type: AWS::Serverless::Function
            Properties:
              Events:
                Get: {Type: Api, Properties: {RestApiId: !Ref Shop, Method: get, Path: /admin}}
                Queue: {Type: SQS}
        """;

    [Fact]
    public void CorrectTemplate_Imports() => Assert.Equal(["GET /admin: iam key"], Imported.From(Template).Routes);

    [Theory]
    [InlineData("Type: Api,", "Type: API,", "did you mean `Api`")]
    [InlineData("Type: Api,", "Type: RestApi,", "unknown event type")]
    [InlineData("Type: Api,", "", "has no `Type`")]
    [InlineData("Events:", "Event:", "did you mean `Events`")]
    [InlineData("      Events:", "    Events:", "has no effect")]
    [InlineData("        Get:", "      Get:", "has no effect")]
    [InlineData("Serverless::Function", "Serverless::function", "did you mean `AWS::Serverless::Function`")]
    [InlineData("Serverless::Api", "ApiGateway::Api", "unknown resource type")]
    [InlineData("      Auth:\n", "    Auth:\n", "has no effect")]
    [InlineData("      Auth:\n", "      Auths:\n", "did you mean `Auth`")]
    [InlineData("        DefaultAuthorizer", "      DefaultAuthorizer", "has no effect")]
    [InlineData("Globals:", "Global:", "did you mean `Globals`")]
    [InlineData("  Api:\n", "  Apis:\n", "did you mean `Api`")]
    [InlineData("    Auth: {", "  Auth: {", "has no effect")]
    public void Mistake_IsAnError(string correct, string mistake, string words)
    {
        var template = Template.Replace(correct, mistake);

        // A dedented event takes the one below it along.
        Imported.From(correct.Contains("Get:") ? template.Replace("  Queue", "Queue") : template).AssertRejected(words);
    }

    [Fact]
    public void MistypedMethod_IsAnError_ButAnUnrelatedTypeIsNot()
    {
        Imported.From(Files.RestStack(resources: "M: {Type: AWS::APIGateway::Method}")).AssertRejected("`AWS::ApiGateway::Method`");
        Assert.Single(Imported.From(Files.RestStack(resources: "S: {Type: AWS::CloudFormation::StackSet}")).Routes);
        Assert.Contains("is unknown", Imported.From(Files.RestStack(resources: "P: {Type: AWS::ApiGatewayV2::PortalProduct}")).Summary);
    }

    [Fact]
    public void MistypedSecurityOfAnOperation_IsAnError() =>
        Imported.From(Files.Swagger("/a: {get: {securty: [{pool: []}]}}")).AssertRejected("did you mean `security`");
}
