namespace ExtAuthz.Tests.Authorizers.Bearer;

public sealed class SubprotocolTests
{
    // An unsigned token for `admin`, which a backend that trusts the gateway might decode.
    private const string Forged = "e30.eyJzdWIiOiJhZG1pbiJ9.";

    private static readonly string Token = Tokens.Make();

    [Theory]
    [InlineData("TOKEN", "allowed")]
    [InlineData("Bearer TOKEN", "allowed")]
    [InlineData("bearer, TOKEN", "allowed")]
    [InlineData("Bearer,TOKEN", "allowed")]
    [InlineData("access_token, TOKEN", "allowed")]
    [InlineData("TOKEN, chat", "allowed")]
    [InlineData("graphql-transport-ws, bearer,\tTOKEN, chat.example.com", "allowed")]
    [InlineData("v12.stomp, wamp.2.json, TOKEN", "allowed")]
    [InlineData("chat, bearer.TOKEN", "allowed")]
    [InlineData("bearer|TOKEN", "allowed")]
    [InlineData("chat, v12.stomp", "401 missing_identity")]
    [InlineData("bearer", "401 malformed_token")]
    [InlineData("bearer, undefined", "401 malformed_token")]
    [InlineData("bearer, TOKENA", "401 bad_signature")]
    [InlineData("bearer, TOKEN, TOKEN", "401 repeated_identity")]
    [InlineData("bearer, TOKEN|bearer, other", "401 repeated_identity")]
    [InlineData("bearer, admin, TOKEN", "401 repeated_identity")]
    [InlineData("bearer.admin, TOKEN", "401 repeated_identity")]
    [InlineData(Forged + ", TOKEN", "401 repeated_identity")]
    [InlineData("TOKEN, e30.ICB7InN1YiI6ImFkbWluIn0", "401 repeated_identity")]
    [InlineData("TOKEN, e30.e!yJzdWIiOiJhZG1pbiJ9.", "401 repeated_identity")]
    public void Handshake_NeedsExactlyOneToken_AmongItsSubprotocols(string lines, string expected) =>
        Assert.Equal(expected, Connect([.. lines.Split('|').Select(line => "sec-websocket-protocol: " + line)]).Verdict());

    [Fact]
    public void SecondHeader_SpeltWithUnderscores_IsADuplicate() => Assert.Equal(
        "401 repeated_identity", Connect("sec-websocket-protocol: bearer, TOKEN", "sec_websocket_protocol: bearer, " + Forged).Verdict());

    [Fact]
    public void Backend_GetsTheList_SoThatItCanChooseASubprotocol()
    {
        var headers = Connect("sec-websocket-protocol: bearer, TOKEN").BackendHeaders();

        Assert.Equal($"bearer, {Token}", headers.Single(header => header.Name == "sec-websocket-protocol").Value);
    }

    [Theory]
    [InlineData(99, "allowed")]
    [InlineData(100, "401 malformed_token")]
    public void List_HasALimit(int otherEntries, string expected) => Assert.Equal(
        expected, Connect("sec-websocket-protocol: TOKEN" + string.Concat(Enumerable.Repeat(", chat", otherEntries))).Verdict());

    private static Exchange Connect(params string[] lines)
    {
        var config = Configs.Closed.Replace(Configs.Jwt, $"{Configs.Jwt}, identitySource: route.request.header.Sec-WebSocket-Protocol");
        using var api = new TestApi(config + Configs.Routes("$connect"));
        return api.Decide("GET /", ["upgrade: websocket", "connection: upgrade", .. lines.Select(line => line.Replace("TOKEN", Token))]);
    }
}
