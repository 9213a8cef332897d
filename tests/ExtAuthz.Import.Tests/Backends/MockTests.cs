using System.Text.RegularExpressions;

namespace ExtAuthz.Import.Tests.Backends;

public class MockTests
{
    private const string Selects200 = "requestTemplates: {application/json: '{ statusCode: 200 }'}";
    private const string Ok = "responses: {default: {statusCode: '200'}}";

    [Theory]
    [InlineData(Ok, "{type: mock, status: 200}")]
    [InlineData(
        """requestTemplates: {application/json: '{"statusCode": 410}'}, """
        + "responses: {default: {statusCode: 200}, '4\\d{2}': {statusCode: 404}, '41': {statusCode: 500}}",
        "{type: mock, status: 404}")]
    [InlineData(
        "responses: {default: {statusCode: 200, responseTemplates: {text/html: '<p id=\"#a\">$5</p>'}}}",
        "{type: mock, status: 200, headers: {content-type: text/html}, body: <p id=\"#a\">$5</p>}")]
    [InlineData(
        "responses: {default: {statusCode: 204, responseTemplates: {application/json: '{}'}, "
        + "responseParameters: {method.response.header.X-Price: \"'$5'\"}}}",
        "{type: mock, status: 204, headers: {x-price: $5}}")]
    public void ConstantMock_IsKept(string settings, string expected) =>
        Assert.Equal(expected, Imported.Keeping(Mock(settings)).At("integrations", "get-a-mock"));

    [Theory]
    [InlineData("", "0 of its responses apply")]
    [InlineData($"requestTemplates: {{application/json: '#if($input.params(\"a\")) {{statusCode: 200}} #end'}}, {Ok}", "(VTL)")]
    [InlineData("responses: {default: {statusCode: 200, responseTemplates: {application/json: $context.requestId}}}", "(VTL)")]
    [InlineData("responses: {default: {statusCode: 200, responseTemplates: {text/plain: 'a ## secret'}}}", "(VTL)")]
    [InlineData("responses: {default: {statusCode: 200}, '404': {statusCode: 404}}", "the client's body selects")]
    [InlineData($"requestTemplates: {{a/b: 'statusCode: 200', c/d: 'statusCode: 400'}}, {Ok}", "content type selects")]
    [InlineData($"{Selects200}, responses: {{'(': {{statusCode: 200}}}}", "selection pattern")]
    [InlineData("responses: {default: {statusCode: 200, responseParameters: {method.response.header.a: context.stage}}}", "a constant")]
    [InlineData("responses: {default: {statusCode: 200, responseParameters: {method.response.header.TE: \"'a'\"}}}", "set by Envoy")]
    [InlineData("responses: {default: {statusCode: '200, body: x'}}", "`status`")]
    public void MockThatCannotBeKept_NeedsAUrl_AndIsNamed(string settings, string words)
    {
        var imported = Imported.Keeping(Mock(settings));

        Assert.Equal("{mock: {url: ${env:APIGW_MOCK_URL}}}", imported.At("integrations"));
        Assert.Matches("a mock cannot be kept.*" + Regex.Escape(words), imported.Summary);
    }

    [Fact]
    public void WithoutTheFlag_AMockStillTakesItsUrl()
    {
        var imported = Imported.From(Mock(Ok), "MOCK_URL=http://127.0.0.1:1");

        Assert.Equal("{mock: {url: http://127.0.0.1:1}}", imported.At("integrations"));
        Assert.Contains("With --keep-functions", imported.Summary);
    }

    [Fact]
    public void Mock_KeepsItsProtection_AndItsCasesPass() => Assert.Equal(
        ["GET /a with no credentials: missing_identity", "GET /a with a valid token: allowed"],
        Imported.Keeping(Mock("responses: {default: {statusCode: 404}}")).Cases);

    [Fact]
    public void CloudFormationMock_IsSelectedByItsPattern_AndKeepsItsText() => Assert.Equal(
        "{type: mock, status: 503, body: {\n\t\"a\": \"é\\\\\"\n}\n}",
        Imported.Keeping(Files.RestStack("""
            Integration:
              Type: MOCK
              RequestTemplates: {application/json: '{"statusCode": 500}'}
              IntegrationResponses:
                - {StatusCode: 200, SelectionPattern: ""}
                - {StatusCode: 503, SelectionPattern: "5..", ResponseTemplates: {application/json: "{\n\t\"a\": \"é\\\\\"\n}\n"}}
            """)).At("integrations", "get-orders-id-mock"));

    private static string Mock(string settings) =>
        Files.Swagger($"/a: {{get: {{security: [{{pool: []}}], x-amazon-apigateway-integration: {{type: mock, {settings}}}}}}}");
}
