namespace ExtAuthz.Tests.Routing;

public sealed class ConnectTests
{
    private const string Stages = "stages: {$default: {}, prod: {}}\n";

    private static readonly string[] Handshake = ["upgrade: WebSocket", "connection: keep-alive, Upgrade"];

    [Theory]
    [InlineData("http", "GET /", "/")]
    [InlineData("http", "GET /prod", "/")]
    [InlineData("http", "GET /prod/?room=1", "/?room=1")]
    [InlineData("rest", "GET /prod", "/")]
    public void Handshake_AtTheRootOfAStage_TakesConnect(string type, string request, string target)
    {
        using var api = new TestApi($"api: {{type: {type}}}\n" + Stages + Configs.Open + Configs.Routes("$connect!", "GET /", "$default"));
        var decision = api.Decide(request, [Tokens.Bearer(), .. Handshake]);

        Assert.Equal(("$connect", target), (decision.Routed(), decision.Target()));
        Assert.Equal("401 missing_identity", api.Decide(request, Handshake).Verdict());
        Assert.Equal("GET /", api.Decide("GET /prod/").Routed());
    }

    [Theory]
    [InlineData("$connect!|$default", "GET /chat", "404 near_miss")]
    [InlineData("$connect!|$default", "POST /", "404 near_miss")]
    [InlineData("$connect!|ANY /", "POST /", "404 near_miss")]
    [InlineData("$connect!|GET /rooms/{id}", "GET /prod/rooms/1", "404 near_miss")]
    [InlineData("$connect!|GET /chat", "GET /chat", "GET /chat")]
    [InlineData("$connect!", "GET /chat", "404 no_route")]
    [InlineData("GET /|$default", "GET /", "GET /")]
    [InlineData("GET /|$default", "GET /chat", "$default")]
    [InlineData("GET /|$default", "GET /prod", "404 no_route")]
    public void Handshake_Otherwise_NeverGetsPastConnect(string routes, string request, string expected)
    {
        using var api = new TestApi(Stages + Configs.Open + Configs.Routes(routes.Split('|')));

        Assert.Equal(expected, api.Decide(request, Handshake).Routed());
    }

    [Fact]
    public void Handshake_ToAnotherBackend_IsTheGetThatItIs()
    {
        using var api = new TestApi(Configs.Open + "integrations: {a: {url: 'http://127.0.0.1:1'}, b: {url: 'http://127.0.0.1:2'}}\n"
            + Configs.Routes("$connect: {authorizer: users, integration: a}", "$default: {integration: b}"));

        Assert.Equal("$default", api.Decide("GET /chat", Handshake).Routed());
    }

    [Fact]
    public void Handshake_WithAnOverride_DoesNotReachAnotherMethod()
    {
        using var api = new TestApi(Configs.Open + Configs.Routes("$connect", "DELETE /!"));

        Assert.Equal("$connect", api.Decide("GET /", Handshake).Routed());
        Assert.Equal("404 near_miss", api.Decide("GET /", ["x-http-method-override: DELETE", .. Handshake]).Routed());
        Assert.Equal("404 no_route", api.Decide("GET /").Routed());
    }
}
