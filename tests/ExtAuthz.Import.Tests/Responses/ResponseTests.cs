namespace ExtAuthz.Import.Tests.Responses;

public class ResponseTests
{
    [Theory]
    [InlineData("statusCode: '404'", "{status: 404}")]
    [InlineData("responseParameters: {gatewayresponse.header.X-A: \"'$context.stage'\"}", "{headers: {x-a: $$context.stage}}")]
    [InlineData("responseParameters: {gatewayresponse.header.a: method.request.header.Origin}", "{headers: {a: ${request.header.Origin}}}")]
    [InlineData("responseParameters: {gatewayresponse.header.a: stageVariables.b}", "{headers: {a: ${stageVariables.b}}}")]
    [InlineData(
        "responseTemplates: {text/html: a, application/json: '[$context.error.messageString, $5, $method.request.path.id]'}",
        "{body: [$context.error.messageString, $$5, $request.path.id]}")]
    [InlineData("responseTemplates: {text/html: '${context.stage}'}", "{contentType: text/html, body: ${context.stage}}")]
    [InlineData(
        "responseTemplates: {application/json: a}, responseParameters: {gatewayresponse.header.Content-Type: \"'text/html'\"}",
        "{contentType: text/html, body: a}")]
    public void OpenApiResponse_IsTranslated(string settings, string expected) =>
        Assert.Equal(expected, With(settings).At("responses", "UNAUTHORIZED"));

    [Theory]
    [InlineData("responseTemplates: {application/json: \"$input.params('a')\"}", "uses VTL")]
    [InlineData("responseTemplates: {application/json: '#if(true) a #end'}", "uses VTL")]
    [InlineData("responseTemplates: {application/json: $context.nonsense}", "unknown variable")]
    [InlineData("responseTemplates: {application/json: '${text}'}", "--set text=VALUE")]
    [InlineData("responseParameters: {gatewayresponse.header.a: method.input.params.a}", "neither a constant nor")]
    [InlineData("responseParameters: {gatewayresponse.header.Connection: \"'close'\"}", "belongs to Envoy")]
    [InlineData("responseParameters: {gatewayresponse.path.a: \"'b'\"}", "can set only headers")]
    public void PartThatCannotBeReproduced_IsLeftOutAlone_AndNamed(string settings, string words)
    {
        var imported = With($"statusCode: 403, {settings}");

        Assert.Equal("{status: 403}", imported.At("responses", "UNAUTHORIZED"));
        Assert.Contains(words, imported.Summary);
    }

    [Theory]
    [InlineData("BAD_REQUEST_BODY", "no request ends in it")]
    [InlineData("UNAUTHORISED", "did you mean")]
    public void TypeThatCannotOccur_IsLeftOut(string type, string words)
    {
        var imported = Imported.From(Files.Sam("Api", $"GatewayResponses: {{{type}: {{StatusCode: 400}}}}", "get /a"));

        Assert.Null(imported.At("responses"));
        Assert.Contains(words, imported.Summary);
    }

    [Fact]
    public void TextOfTheFile_NeverBecomesAPlaceholder() => Assert.Equal(
        "{body: $${env:HOME} $${file:/etc/passwd}}",
        Imported.From(Files.Sam("Api", "GatewayResponses: {THROTTLED: {ResponseTemplates: {application/json: TEXT}}}", "get /a")
            .Replace("TEXT", "'${env:HOME} ${file:/etc/passwd}'")).At("responses", "THROTTLED"));

    [Fact]
    public void UnknownValue_IsAskedForOnlyWithTheFlag_AndTakesNoBackendsVariable()
    {
        const string Response = """GatewayResponses: {DEFAULT_4XX: {ResponseParameters: {Headers: {A: !Sub "'${HandlerUrl}'"}}}}""";
        var file = "Parameters: {HandlerUrl: {Type: String}}\n" + Files.Sam("Api", Response, "get /a");

        Assert.Equal("{DEFAULT_4XX: {}}", Imported.From(file).At("responses"));
        Assert.Equal("${env:APIGW_HANDLER_URL}", Imported.From(file).At("integrations", "handler", "url"));
        Assert.Equal("{DEFAULT_4XX: {headers: {a: ${env:APIGW_HANDLER_URL}}}}", Imported.Keeping(file).At("responses"));
    }

    [Fact]
    public void Resource_ReplacesTheDocumentsResponse_OfItsOwnApiOnly() => Assert.Equal(
        "{THROTTLED: {status: 503}}",
        Imported.From(Files.RestStack(
            api: "Body: {swagger: '2.0', x-amazon-apigateway-gateway-responses: {THROTTLED: {statusCode: 400}}}",
            resources: """
                Own: {Type: AWS::ApiGateway::GatewayResponse, Properties: {RestApiId: !Ref Api, ResponseType: THROTTLED, StatusCode: 503}}
                Other: {Type: AWS::ApiGateway::GatewayResponse, Properties: {RestApiId: abc, ResponseType: UNAUTHORIZED, StatusCode: 200}}
                """)).At("responses"));

    [Fact]
    public void Cases_ExpectTheDenial_UnderAnyStatus() =>
        Assert.Equal("GET /a with no credentials: missing_identity", With("statusCode: 200").Cases[0]);

    private static Imported With(string settings) => Imported.From(
        Files.Swagger("/a: {get: {security: [{pool: []}]}}", $"x-amazon-apigateway-gateway-responses: {{UNAUTHORIZED: {{{settings}}}}}"));
}
