namespace ExtAuthz.Import.Tests.Cors;

public class CorsTests
{
    [Theory]
    [InlineData("HttpApi", "CorsConfiguration: true", "{allowOrigins: [*]}")]
    [InlineData("HttpApi", "CorsConfiguration: {AllowMethods: [GET]}", null)]
    [InlineData("Api", "Cors: \"'https://a.example'\"", "{allowOrigins: [https://a.example], allowMethods: [PUT]}")]
    [InlineData("Api", "Cors: \"'a.example'\"", null)]
    [InlineData(
        "Api",
        "Cors: {AllowOrigin: \"'https://a.example'\", AllowMethods: \"'GET, PUT'\", AllowHeaders: \"'A,B'\", "
        + "MaxAge: \"'60'\", AllowCredentials: true}",
        "{allowOrigins: [https://a.example], allowMethods: [GET, PUT], allowHeaders: [A, B], allowCredentials: true, maxAge: 60}")]
    public void SamCors_IsCarriedOver(string type, string cors, string? expected) =>
        Assert.Equal(expected, Imported.From(Files.Sam(type, cors, "put /a")).At("api", "cors"));

    [Fact]
    public void EveryMockRoute_IsNamedInTheSummary()
    {
        const string Mock = "options: {x-amazon-apigateway-integration: {type: mock, responses: {default: "
            + "{responseParameters: {method.response.header.Access-Control-Allow-Origin: \"'*'\"}}}}}";
        var imported = Imported.From(Files.Swagger($"/a: {{get: {{}}, {Mock}}}\n/b: {{{Mock}}}"));

        Assert.Equal(["GET /a: none"], imported.Routes);
        Assert.Matches(@"became `api.cors`.*\n.*: OPTIONS /a\n.*: OPTIONS /b\n", imported.Summary);
    }

    [Fact]
    public void MockPreflights_BecomeCors_WithOnlyTheOriginsThatAllAllow()
    {
        var imported = Imported.From(Files.Swagger($"{Path("/a", "*", "GET")}\n{Path("/b", "https://b.example", "PUT")}"));

        Assert.Equal(["GET /a: cognito", "GET /b: cognito"], imported.Routes);
        Assert.Equal("{allowOrigins: [https://b.example], allowMethods: [GET, PUT]}", imported.At("api", "cors"));
    }

    [Fact]
    public void ProtectedMockPreflight_StaysAProtectedRoute() =>
        Assert.Contains("OPTIONS /a: cognito", Imported.From(Files.Swagger(Path("/a", "*", "GET"), "security: [{pool: []}]")).Routes);

    private static string Path(string path, string origin, string method) => $$"""
        {{path}}:
          get: {security: [{pool: []}]}
          options:
            x-amazon-apigateway-integration:
              type: mock
              responses:
                default:
                  responseParameters:
                    method.response.header.Access-Control-Allow-Origin: "'{{origin}}'"
                    method.response.header.Access-Control-Allow-Methods: "'{{method}}'"
        """;
}
