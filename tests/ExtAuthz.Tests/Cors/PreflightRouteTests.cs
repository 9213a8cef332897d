using ExtAuthz.Core.Responses;

namespace ExtAuthz.Tests.Cors;

public sealed class PreflightRouteTests
{
    [Theory]
    [InlineData("POST", "allow-origin=https://app.test allow-methods=GET,POST allow-headers=authorization max-age=600")]
    [InlineData("DELETE", "")]
    [InlineData(null, "allow-origin=https://app.test expose-headers=etag")]
    public void Preflight_ThatARouteTakes_GetsThePreflightsHeadersOnTheBackendsAnswer(string? method, string expected)
    {
        using var api = new TestApi("""
            api:
              cors:
                {allowOrigins: https://app.test, allowMethods: [GET, POST], allowHeaders: authorization, exposeHeaders: etag, maxAge: 600}
            routes:
              OPTIONS /{proxy+}: {authorizer: none}
            """);
        string[] asked = method is null ? [] : [$"access-control-request-method: {method}"];
        var forward = Assert.IsType<Forward>(api.Decide("OPTIONS /a", ["origin: https://app.test", .. asked]).Outcome);
        var headers = forward.ResponseHeaders.Where(header => header.Name != "vary");

        Assert.Equal(expected, string.Join(' ', headers.Select(header => $"{header.Name["access-control-".Length..]}={header.Value}")));
    }
}
