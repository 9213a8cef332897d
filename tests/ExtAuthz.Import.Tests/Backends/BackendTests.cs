namespace ExtAuthz.Import.Tests.Backends;

public class BackendTests
{
    private const string Shop = "uri: 'https://shop.example/orders/{id}'";

    [Theory]
    [InlineData(Shop, "https://shop.example", null)]
    [InlineData("uri: 'https://shop.example:8443/v2/orders/{id}'", "https://shop.example:8443/v2", null)]
    [InlineData("uri: 'https://shop.example/find/{id}.json'", "https://shop.example", "/find/{id}.json")]
    [InlineData("uri: 'https://shop.example'", "https://shop.example", "/")]
    [InlineData(
        "uri: 'https://shop.example/o/{n}', requestParameters: {integration.request.path.n: method.request.path.id}",
        "https://shop.example",
        "/o/{id}")]
    [InlineData("uri: 'https://shop.example', requestParameters: {'overwrite:path': $request.path}", "https://shop.example", null)]
    [InlineData(
        "uri: 'https://shop.example', requestParameters: {'overwrite:path': '/o/${request.path.id}'}",
        "https://shop.example",
        "/o/{id}")]
    [InlineData("uri: 'http://${stageVariables.host}/orders/{id}'", "http://${env:APIGW_HOST}", null)]
    [InlineData("uri: '${base}/o/{id}'", "${env:APIGW_BASE}", "/o/{id}")]
    [InlineData("uri: 'arn:aws:elasticloadbalancing:r:1:listener/app/shop/1/2', connectionType: VPC_LINK", "${env:APIGW_SHOP_URL}", null)]
    public void HttpIntegration_GivesTheBackendTheSamePath(string integration, string url, string? path)
    {
        var imported = With(integration);

        Assert.Equal(url, imported.At("integrations", imported.At("routes", "GET /orders/{id}", "integration")!, "url"));
        Assert.Equal(path, imported.At("routes", "GET /orders/{id}", "path"));
    }

    [Theory]
    [InlineData($"{Shop}, httpMethod: POST")]
    [InlineData("uri: 'https://shop.example/orders?public=true'")]
    [InlineData($"{Shop}, requestParameters: {{'remove:querystring.admin': ''}}")]
    [InlineData($"{Shop}, requestParameters: {{'overwrite:path': '/${{request.header.x}}'}}")]
    public void RequestThatEnvoyCannotRebuild_DoesNotGoStraightToTheBackend(string integration) =>
        Assert.Equal("{shop-adapter: {url: ${env:APIGW_SHOP_ADAPTER_URL}}}", With(integration).At("integrations"));

    [Theory]
    [InlineData("'overwrite:header.X-User': $context.authorizer.claims.sub", "{x-user: $context.authorizer.claims.sub}")]
    [InlineData("'append:header.x-a': 'id ${request.path.id} costs $5'", "{x-a: id ${request.path.id} costs $$5}")]
    [InlineData("'remove:header.x-a': ''", "{x-a: null}")]
    [InlineData("'overwrite:header.x-a': $request.body.name", "{x-a: null}")]
    [InlineData("'overwrite:header.x-a': $context.identity.userArn", "{x-a: null}")]
    [InlineData("integration.request.header.x-a: \"'$context.stage'\"", "{x-a: $$context.stage}")]
    [InlineData("integration.request.header.x-a: context.requestId", "{x-a: $context.requestId}")]
    [InlineData("integration.request.header.x-a: method.request.header.X-A", null)]
    [InlineData("integration.request.header.Host: \"'shop'\"", null)]
    public void HeaderMapping_IsKeptOrRemovesTheClientsHeader(string mapping, string? expected) =>
        Assert.Equal(expected, With($"{Shop}, requestParameters: {{{mapping}}}").At("routes", "GET /orders/{id}", "headers"));

    [Theory]
    [InlineData("requestParameters: {'overwrite:querystring.user': $context.authorizer.claims.sub}")]
    [InlineData("requestParameters: {integration.request.path.id: context.authorizer.claims.sub}")]
    [InlineData("requestParameters: {integration.request.header.Authorization: context.authorizer.token}")]
    [InlineData("requestTemplates: {application/json: $context.authorizer.claims.sub}")]
    public void Identity_ThatAClientCouldThenForge_IsRejected(string mapping) =>
        With($"{Shop}, {mapping}").AssertRejected("who the caller is", mapping);

    [Theory]
    [InlineData("100%", true)]
    [InlineData("café ${request.path.id}", true)]
    [InlineData("plain ${request.path.id} ${unknown}", false)]
    public void HeaderTextThatArrivesEncoded_GetsANote(string value, bool hasNote) => Assert.Equal(
        hasNote,
        With($"{Shop}, requestParameters: {{'overwrite:header.x-a': '{value}'}}").Summary.Contains("percent-encoded"));

    [Fact]
    public void RoutesOfOneBackend_ShareAnIntegration() => Assert.Equal(
        "{shop: {url: https://shop.example, timeout: 9s}, gate: {url: ${env:APIGW_GATE_URL}}}",
        Imported.From(Files.HttpOpenApi($$$"""
            /a: {get: {x-amazon-apigateway-integration: {type: http_proxy, uri: "https://shop.example/a", timeoutInMillis: 500}} }
            /b: {get: {x-amazon-apigateway-integration: {type: HTTP_PROXY, uri: "https://shop.example/x", timeoutInMillis: 9000}} }
            /c: {get: {x-amazon-apigateway-integration: {type: aws_proxy, uri: "{{{Files.FunctionUri}}}"}} }
            /d: {get: {x-amazon-apigateway-integration: {type: aws_proxy, uri: "{{{Files.Function}}}"}} }
            """)).At("integrations"));

    [Fact]
    public void FunctionIntegration_KeepsAPathMapping_AndListsWhatItLoses()
    {
        var moved = With("uri: f, requestParameters: {'overwrite:path': '/v2${request.path}'}", "aws_proxy");
        var lost = With("uri: f, credentials: 'arn:aws:iam::*:user/*', requestParameters: {'remove:querystring.a': ''}", "aws_proxy");

        Assert.Equal("{f: {url: ${env:APIGW_F_URL}/v2}}", moved.At("integrations"));
        Assert.All(["without their mappings", "caller's own credentials"], words => Assert.Contains(words, lost.Summary));
    }

    private static Imported With(string integration, string type = "http_proxy") => Imported.From(Files.HttpOpenApi(
        $"'/orders/{{id}}': {{get: {{security: [{{users: []}}], x-amazon-apigateway-integration: {{type: {type}, {integration}}}}}}}"));
}
