namespace ExtAuthz.Import.Tests.Parsing;

public class TerraformTemplateTests
{
    private const string Route = "/a: {get: {security: [{s: []}]}}";

    [Theory]
    [InlineData("[${clients}]", "APIGW_CLIENTS")]
    [InlineData("${jsonencode(clients)}", "APIGW_JSONENCODE_CLIENTS")]
    [InlineData("['${clients[0]}']", "APIGW_CLIENTS_0")]
    [InlineData("[\"${clients[\"web\"]}\"]", "APIGW_CLIENTS_WEB")]
    public void Placeholder_BecomesAValueToGive(string audience, string variable)
    {
        var imported = With($"{{type: jwt, jwtConfiguration: {{issuer: 'https://id.example', audience: {audience} }} }}");

        Assert.Equal(["GET /a: jwt"], imported.Routes);
        Assert.Equal($"[${{env:{variable}}}]", imported.At("authorizers", "s", "audience"));
    }

    [Fact]
    public void EscapedStageVariable_LosesItsSecondDollar() => Assert.Equal(
        Files.Function + ":${env:APIGW_ALIAS}",
        With($"{{type: token, authorizerUri: '{Files.Function}:$${{stageVariables.alias}}'}}").At("authorizers", "s", "function"));

    [Theory]
    [InlineData("/a: {get: {summary: x, ${security}}}", "not valid YAML")]
    [InlineData("/a: {get: {deprecated: false ${security}}}", "not valid YAML")]
    [InlineData("/a: {get: {security: ${security}}}", "not known")]
    [InlineData("/a: {get: {security: [${security}]}}", "not known")]
    public void Placeholder_ThatMayHoldProtection_IsRejected(string paths, string words) =>
        Imported.From(Files.Swagger(paths)).AssertRejected(words, "${security}");

    [Fact]
    public void Directive_IsRejectedAtItsLine() => Imported
        .From(Files.Swagger("/a:\n  get:\n    %{ if locked }\n    security: [{pool: []}]\n    %{ endif }"))
        .AssertRejected("render the template first", "if locked");

    private static Imported With(string authorizer) => Imported.From(Files.Swagger(
        Route,
        schemes: $"s: {{type: apiKey, name: Authorization, in: header, x-amazon-apigateway-authorizer: {authorizer} }}"));
}
