namespace ExtAuthz.Import.Tests.OpenApi;

public class DocumentationOnlySchemeTests
{
    private const string Integration = "x-amazon-apigateway-integration: {type: aws_proxy, uri: f}";

    [Theory]
    [InlineData("{type: http, scheme: bearer}", "lambda")]
    [InlineData("{type: basic}", "lambda")]
    [InlineData("{type: apiKey, name: Authorization, in: header}", "lambda")]
    [InlineData("{type: oauth2}", "jwt")]
    public void Alone_ItKeepsTheRouteClosed_UntilTheUserOpensIt(string scheme, string type)
    {
        var file = Swagger("[{doc: []}]", scheme);

        Assert.Equal([$"GET /a: {type}"], Imported.From(file).Routes);
        Assert.Contains("--set IGNORE_SCHEMES=doc", Imported.From(file).Summary);
        Assert.Equal(["GET /a: none"], Imported.From(file, "IGNORE_SCHEMES=doc").Routes);
    }

    [Theory]
    [InlineData("[{doc: []}, {pool: [read]}]")]
    [InlineData("[{pool: [read], doc: [other]}]")]
    public void BesideAnAuthorizer_ItIsLeftOut(string security)
    {
        var imported = Imported.From(Swagger(security, "{type: oauth2}"));

        Assert.Equal(["GET /a: cognito read"], imported.Routes);
        Assert.Contains("only documentation", imported.Summary);
    }

    [Fact]
    public void BesideSamsDefaultAuthorizer_ItIsLeftOut() => Assert.Equal(
        ["GET /a: iam"],
        Imported.From(Files.Sam("Api", """
            Auth: {DefaultAuthorizer: AWS_IAM}
            DefinitionBody:
              openapi: 3.0.1
              components: {securitySchemes: {doc: {type: http, scheme: bearer}}}
              paths: {/a: {get: {security: [{doc: []}]}}}
            """)).Routes);

    [Fact]
    public void EnforcedScheme_CannotBeIgnored()
    {
        var stripped = Swagger("[{doc: []}]", "{type: apiKey, name: Authorization, in: header, x-amazon-apigateway-authtype: custom}");

        Imported.From(stripped, "IGNORE_SCHEMES=doc").AssertRejected("export the API with its authorizers");
        Assert.Equal(
            ["GET /a: cognito key"],
            Imported.From(Swagger("[{doc: []}, {pool: []}, {key: []}]", "{type: basic}"), "IGNORE_SCHEMES=doc,pool,key").Routes);
    }

    private static string Swagger(string security, string scheme) =>
        Files.Swagger($"/a: {{get: {{security: {security}, {Integration}}}}}", schemes: $"doc: {scheme}");
}
