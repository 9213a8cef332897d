namespace ExtAuthz.Import.Tests.Parsing;

public class OtherFormatTests
{
    [Theory]
    [InlineData("service: shop\nprovider: {name: aws}\nresources: {Resources: {}}", "serverless package")]
    [InlineData("service: shop\nprovider:\n  tags: [${self:service}, ${opt:stage, 'dev'}]\n  x: [", "serverless package")]
    [InlineData("resource \"aws_apigatewayv2_api\" \"shop\" {\n  name = \"shop\"\n}", "aws apigatewayv2 export-api")]
    [InlineData("resource \"aws_api_gateway_rest_api\" \"shop\" {\n  body = <<END\nopenapi: 3.0.1\nEND\n}", "this is a Terraform file")]
    [InlineData("import * as cdk from 'aws-cdk-lib';", "cdk synth")]
    [InlineData("info: {name: a collection}", "aws apigateway get-export")]
    public void FileOfAnotherTool_NamesWhatToImportInstead(string text, string words) => Imported.From(text).AssertRejected(words);

    [Theory]
    [InlineData("\n", "the file is empty", "")]
    [InlineData("```yaml\nopenapi: 3.0.1\n```", "Markdown code fence", "```yaml")]
    [InlineData("// the shop\n{\n  \"openapi\": \"3.0.1\"\n}", "a comment precedes the JSON", "the shop")]
    public void BadCopy_NamesTheCause(string text, string words, string line) => Imported.From(text).AssertRejected(words, line);

    [Fact]
    public void BrokenTemplate_KeepsItsSyntaxError() =>
        Imported.From("Description: made with aws-cdk\nResources: {").AssertRejected("not valid YAML");

    [Fact]
    public void OutputOfGetTemplate_IsUnwrapped()
    {
        var template = Files.HttpStack("AuthorizationType: AWS_IAM");
        var asString = $"{{\"TemplateBody\": {System.Text.Json.JsonSerializer.Serialize(template)}, \"StagesAvailable\": []}}";

        Assert.Equal(["GET /orders: iam"], Imported.From(asString).Routes);
        Assert.Equal(["GET /orders: iam"], Imported.From("TemplateBody:" + template.Replace("\n", "\n  ")).Routes);
    }
}
