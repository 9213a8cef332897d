namespace ExtAuthz.Import.Tests.Routes;

public class TrailingSlashTests
{
    [Theory]
    [InlineData("openapi: 3.1.0")]
    [InlineData("swagger: '2.0'")]
    public void PlainOpenApi_KeepsIt(string version) => Assert.Equal(
        ["GET /items/: none", "GET /items: none", "GET /: none", "GET /files/{rest+}: none"],
        Imported.From(version + "\npaths: {/items/: {get: {}}, /items: {get: {}}, /: {get: {}}, '/files/{rest+}/': {get: {}}}").Routes);

    [Fact]
    public void HttpApi_KeepsIt_WithItsThrottle()
    {
        var imported = Imported.From(Files.Sam("HttpApi", "", "get /items/ RouteSettings: {ThrottlingRateLimit: 1}"));

        Assert.Equal(["GET /items/: none"], imported.Routes);
        Assert.NotNull(imported.At("stages", "live", "routeThrottles", "GET /items/"));
    }

    [Fact]
    public void RestApi_HasOneResourceForBothSpellings_AndSaysSo()
    {
        var imported = Imported.From(Files.Swagger("/admin/: {get: {security: [{pool: []}]}}\n/admin: {any: {}}"));

        Assert.Equal(["GET /admin: cognito", "ANY /admin: none"], imported.Routes);
        Assert.Contains("a trailing slash is dropped", imported.Summary);
    }
}
