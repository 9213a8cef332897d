namespace ExtAuthz.Import.Tests.Cors;

public class CorsMockTests
{
    private const string Pool = $"DefaultAuthorizer: P, Authorizers: {{P: {{UserPoolArn: '{Files.Pool}'}}}}";

    [Fact]
    public void SamCors_BecomesTheMocksThatSamGenerates()
    {
        var imported = Imported.Keeping(
            Files.Sam("Api", "Cors: \"'https://a.example'\"", "put /a", "get /a", "any /b", "get /c", "options /c"));

        Assert.Null(imported.At("api", "cors"));
        Assert.Equal(
            "{type: mock, status: 200, headers: {access-control-allow-origin: https://a.example, "
            + "access-control-allow-methods: GET,OPTIONS,PUT}, body: {}\n}",
            imported.At("integrations", imported.At("routes", "OPTIONS /a", "integration")!));
        Assert.Contains("DELETE,GET,HEAD,OPTIONS,PATCH,POST,PUT", imported.At("integrations", "options-b-mock"));
        Assert.Null(imported.At("routes", "OPTIONS /c", "integration"));
    }

    [Theory]
    [InlineData(Pool, "OPTIONS /a: cognito")]
    [InlineData($"{Pool}, AddDefaultAuthorizerToCorsPreflight: false", "OPTIONS /a: none")]
    [InlineData("ApiKeyRequired: true", "OPTIONS /a: none key")]
    public void SamCorsMock_HasTheProtectionThatSamGivesIt(string auth, string expected) =>
        Assert.Contains(expected, Imported.Keeping(Files.Sam("Api", $"Cors: \"'*'\"\nAuth: {{{auth}}}", "get /a")).Routes);

    [Fact]
    public void ConstantMocks_StayRoutes_EachWithItsOwnOrigin()
    {
        var imported = Imported.Keeping(Files.Swagger($"{Preflight("/a", "*")}\n{Preflight("/b", "https://b.example")}"));

        Assert.Null(imported.At("api", "cors"));
        Assert.Equal("{access-control-allow-origin: *}", imported.At("integrations", "options-a-mock", "headers"));
        Assert.Equal("{access-control-allow-origin: https://b.example}", imported.At("integrations", "options-b-mock", "headers"));
    }

    [Fact]
    public void OneMockWithATemplate_MakesAllOfThemCors()
    {
        const string Template = "#if($origin == \"https://b.example\") #end";
        var imported = Imported.Keeping(Files.Swagger($"{Preflight("/a", "*")}\n{Preflight("/b", "https://a.example", Template)}"));

        Assert.Equal(["GET /a: none", "GET /b: none"], imported.Routes);
        Assert.Equal("{allowOrigins: [https://a.example, https://b.example]}", imported.At("api", "cors"));
        Assert.Contains("(VTL)", imported.Summary);
    }

    private static string Preflight(string path, string origin, string template = "") => $$"""
        {{path}}:
          get: {}
          options:
            x-amazon-apigateway-integration:
              type: mock
              responses:
                default:
                  statusCode: 204
                  responseParameters: {method.response.header.Access-Control-Allow-Origin: "'{{origin}}'"}
                  responseTemplates: {application/json: '{{template}}'}
        """;
}
