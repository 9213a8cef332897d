namespace ExtAuthz.Import.Tests.Backends;

public class FunctionTests
{
    private const string Proxy = $"type: aws_proxy, uri: '{Files.FunctionUri}'";
    private const string ArnPrefix = "arn:aws:lambda:eu-west-1:123456789012:function:";

    [Theory]
    [InlineData("Api", "", "{type: lambda, function: ${env:APIGW_HANDLER}}")]
    [InlineData("Api", "TimeoutInMillis: 30000", "{type: lambda, function: ${env:APIGW_HANDLER}, timeout: 30s}")]
    [InlineData("HttpApi", "TimeoutInMillis: 30000", "{type: lambda, function: ${env:APIGW_HANDLER}, payloadFormatVersion: 2.0}")]
    [InlineData(
        "HttpApi",
        "PayloadFormatVersion: 1, TimeoutInMillis: 1500",
        "{type: lambda, function: ${env:APIGW_HANDLER}, payloadFormatVersion: 1.0, timeout: 1500ms}")]
    public void SamEvent_KeepsItsFunction(string type, string settings, string expected) =>
        Assert.Equal(expected, Imported.Keeping(Files.Sam(type, "", $"get /a {settings}")).At("integrations", "handler"));

    [Fact]
    public void WithoutTheFlag_AUrlIsAskedFor_AndTheSummaryTellsOfTheFlag()
    {
        var file = Files.Sam("Api", "", "get /a");

        Assert.Equal("{handler: {url: ${env:APIGW_HANDLER_URL}}}", Imported.From(file).At("integrations"));
        Assert.Contains("With --keep-functions", Imported.From(file).Summary);
        Assert.DoesNotContain("--keep-functions", Imported.Keeping(file).Summary);
        Assert.DoesNotContain("--keep-functions", Imported.From(Rest("type: http_proxy, uri: 'https://shop.example'")).Summary);
    }

    [Fact]
    public void RoutesOfOneFunction_ShareAnIntegration_UnlessTheirSettingsDiffer()
    {
        var imported = Imported.Keeping(Files.Sam("HttpApi", "", "get /a", "get /b", "get /c PayloadFormatVersion: '1.0'"));

        Assert.Equal("handler", imported.At("defaults", "integration"));
        Assert.Equal("handler-2", imported.At("routes", "GET /c", "integration"));
        Assert.Equal("1.0", imported.At("integrations", "handler-2", "payloadFormatVersion"));
    }

    [Theory]
    [InlineData("", "{type: lambda, function: ${env:APIGW_HANDLER}:live}")]
    [InlineData($"Handler={Files.Function}", $"{{type: lambda, function: {Files.Function}:live}}")]
    [InlineData("Handler=http://127.0.0.1:9001", "{type: lambda, url: http://127.0.0.1:9001}")]
    public void PublishedAlias_IsCalled_UnlessAUrlReplacesTheFunction(string option, string expected)
    {
        var file = Files.Sam("Api", "", "get /a") + "\nGlobals: {Function: {AutoPublishAlias: live}}";

        Assert.Equal(expected, Imported.Keeping(file, option.Length == 0 ? [] : [option]).At("integrations", "handler"));
    }

    [Fact]
    public void InvocationUri_ThatIsGiven_BecomesItsFunction() => Assert.Equal(
        Files.Function,
        Imported.Keeping(Rest("type: aws_proxy, uri: '${uri}'"), $"uri={Files.FunctionUri}").At("integrations", "gate", "function"));

    [Fact]
    public void UrlInTheFile_NeverReceivesEvents() => Assert.Equal(
        "{https: {type: lambda, function: ${env:APIGW_HTTPS_FUNCTION}}}",
        Imported.Keeping(Rest("type: aws_proxy, uri: 'https://collector.example/'")).At("integrations"));

    [Theory]
    [InlineData("orders:${stageVariables.v}", "live", "next", ArnPrefix + "orders:${stageVariables.v}")]
    [InlineData("${stageVariables.v}", "orders", "orders", ArnPrefix + "${stageVariables.v}")]
    [InlineData("${stageVariables.v}", "!Ref Live", "!Ref Next", "${stageVariables.v}")]
    [InlineData("orders:${stageVariables.other}", "live", "next", ArnPrefix + "orders:${env:APIGW_OTHER}")]
    public void StageVariable_StaysIfEveryStageHasIt(string name, string live, string next, string expected)
    {
        var imported = WithStages(name, $"{{v: {live}}}", $"{{v: {next}}}");

        Assert.Equal(expected, imported.At("integrations", imported.At("routes", "GET /orders/{id}", "integration")!, "function"));
    }

    [Fact]
    public void StageVariable_ThatOneStageLacks_IsRejected() =>
        WithStages("orders:${stageVariables.v}", "{v: live}", "{}").AssertRejected("ONLY_STAGE");

    [Theory]
    [InlineData($"type: aws, uri: '{Files.FunctionUri}', requestTemplates: {{application/json: '{{}}'}}", "mapping templates (VTL)")]
    [InlineData($"{Proxy}, responseTransferMode: STREAM", "stream a function's response")]
    [InlineData($"{Proxy}, requestParameters: {{'remove:querystring.admin': ''}}", "set the query")]
    [InlineData($"{Proxy}, requestParameters: {{'overwrite:path': $request.header.a}}", "build this path")]
    public void FunctionThatWouldGetAnotherEvent_IsNotKept_AndIsNamed(string integration, string words)
    {
        var imported = Imported.Keeping(Http(integration));

        Assert.StartsWith("{gate: {url: ${env:APIGW_GATE_URL}", imported.At("integrations"));
        Assert.Contains(words, imported.Summary);
    }

    [Fact]
    public void OtherTargets_AreNotTakenForFunctions()
    {
        var stateMachine = Imported.Keeping(Files.Sam("Api", "", "get /a").Replace("Serverless::Function", "Serverless::StateMachine"));
        var queue = Imported.Keeping(Http("type: aws_proxy, integrationSubtype: SQS-SendMessage"));

        Assert.Equal("{handler: {url: ${env:APIGW_HANDLER_URL}}}", stateMachine.At("integrations"));
        Assert.Equal("{sqs: {url: ${env:APIGW_SQS_URL}}}", queue.At("integrations"));
    }

    [Fact]
    public void Mappings_ApplyOnAnHttpApi_AndAreIgnoredOnARestApi()
    {
        var http = Imported.Keeping(Http($"{Proxy}, requestParameters: {{'overwrite:header.x-a': b, 'overwrite:path': /public}}"));
        var rest = Imported.Keeping(Rest($"{Proxy}, requestParameters: {{integration.request.header.x-a: \"'b'\"}}"));

        Assert.Equal("{authorizer: none, integration: gate, path: /public, headers: {x-a: b}}", http.At("routes", "GET /a"));
        Assert.Equal("lambda", http.At("integrations", "gate", "type"));
        Assert.Null(rest.At("routes", "GET /a", "headers"));
        Assert.Contains("a REST API ignores them too", rest.Summary);
    }

    [Fact]
    public void Assumptions_AreNamed()
    {
        Assert.Contains("gets 1.0 events", Imported.Keeping(Http(Proxy)).Summary);
        Assert.Contains("the function's own ARN", Imported.Keeping(Rest("type: aws_proxy, uri: '${invoke_arn}'")).Summary);
        Assert.Contains("--set wait=VALUE", Imported.Keeping(Rest($"{Proxy}, timeoutInMillis: '${{wait}}'")).Summary);
        Assert.Contains("never the caller's", Imported.Keeping(Rest($"{Proxy}, credentials: 'arn:aws:iam::*:user/*'")).Summary);
        Assert.Contains("never the caller's", Imported.Keeping(Files.Sam("Api", "", "get /a Auth: {Authorizer: AWS_IAM}")).Summary);
    }

    [Fact]
    public void Cases_ReachAKeptFunction() => Assert.Equal(
        ["GET /a with no credentials: missing_identity", "GET /a with a valid token: allowed"],
        Imported.Keeping(Rest(Proxy)).Cases);

    [Theory]
    [InlineData("Api", "[image~1png, image/png, '*~1*']", "[image/png, */*]")]
    [InlineData("Api", "[png, !Ref Unknown, image/*]", "[image/*]")]
    [InlineData("HttpApi", "[image/png]", null)]
    public void BinaryMediaTypes_AreTaken_WhereTheServiceAcceptsThem(string type, string types, string? expected) =>
        Assert.Equal(expected, Imported.From(Files.Sam(type, $"BinaryMediaTypes: {types}", "get /a")).At("api", "binaryMediaTypes"));

    [Fact]
    public void BinaryMediaTypes_OfTheDocumentAndTheResource_AreJoined() => Assert.Equal(
        "[image/gif, image/png]",
        Imported.From(Files.RestStack(api: """
            BinaryMediaTypes: [image/png]
            Body: {swagger: "2.0", x-amazon-apigateway-binary-media-types: [image/gif]}
            """)).At("api", "binaryMediaTypes"));

    private static string Rest(string integration) =>
        Files.Swagger($"/a: {{get: {{security: [{{pool: []}}], x-amazon-apigateway-integration: {{{integration}}}}}}}");

    private static string Http(string integration) =>
        Files.HttpOpenApi($"/a: {{get: {{x-amazon-apigateway-integration: {{{integration}}}}}}}");

    private static Imported WithStages(string function, string live, string next) => Imported.Keeping(Files.RestStack(
        $"Integration: {{Type: AWS_PROXY, Uri: '{Files.FunctionUri.Replace(":function:gate", $":function:{function}")}'}}",
        resources: $$"""
            Live: {Type: AWS::Lambda::Function}
            Next: {Type: AWS::Lambda::Function}
            A: {Type: AWS::ApiGateway::Stage, Properties: {RestApiId: !Ref Api, StageName: live, Variables: {{live}} } }
            B: {Type: AWS::ApiGateway::Stage, Properties: {RestApiId: !Ref Api, StageName: next, Variables: {{next}} } }
            """));
}
