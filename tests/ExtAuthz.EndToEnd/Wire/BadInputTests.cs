using System.Buffers.Text;
using System.Text;
using Envoy.Service.Auth.V3;
using Google.Protobuf;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>Each gets a clean denial or a safe encoding, and the next good request is still served.</summary>
public sealed class BadInputTests(BadInputTests.Fixture fixture) : IClassFixture<BadInputTests.Fixture>, IAsyncLifetime
{
    public static TheoryData<string> GarbageTokens =>
    [
        "garbage", "a.b.c", "..", "a.b.c.d.e", "é.ü.ß", "%00.%00.%00",
        Unsigned("[]", "[]"), Unsigned("null", "null"), Unsigned("""{"alg":7,"kid":{}}""", "{}"), Unsigned("{", "}"),
        Unsigned("""{"alg":"RS256","kid":"k"}""", new string('[', 2000)),
    ];

    public ValueTask InitializeAsync() => ValueTask.CompletedTask;

    public async ValueTask DisposeAsync() =>
        Assert.Equal((200, "allowed"), (await fixture.Service.Check("GET /books", fixture.Issuer.Mint())).Outcome);

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"attributes": {}}""")]
    [InlineData("""{"attributes": {"request": {}}}""")]
    public async Task CheckWithNoHttpPart_IsDenied_EvenWithAnOpenDefault(string json)
    {
        var answer = await fixture.Service.Check(CheckRequest.Parser.ParseJson(json));

        Assert.Equal((400, "bad_request"), answer.Outcome);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("GET", "")]
    [InlineData("", "/other")]
    [InlineData("GET", "other")]
    [InlineData("GET", "http://api.example/books")]
    public async Task CheckWithNoMethodOrNoPath_Is400(string method, string path)
    {
        var http = new AttributeContext.Types.HttpRequest
        {
            Method = ByteString.CopyFromUtf8(method),
            Path = ByteString.CopyFromUtf8(path),
        };

        var answer = await fixture.Service.Check(new CheckRequest { Attributes = new() { Request = new() { Http = http } } });

        Assert.Equal(400, answer.Status);
    }

    [Theory]
    [MemberData(nameof(GarbageTokens))]
    public async Task GarbageToken_Is401_WithApiGatewaysBody(string token)
    {
        var answer = await fixture.Service.Check("GET /books", token);

        Assert.Equal((401, """{"message":"Unauthorized"}"""), (answer.Status, answer.Body));
        Assert.StartsWith("Bearer scope=\"\" error=\"invalid_token\" error_description=\"", answer.Headers["www-authenticate"]);
        Assert.Equal("application/json", answer.Headers["content-type"]);
        Assert.Matches("^[\\w+/-]{15}=$", answer.Headers["apigw-requestid"]);
    }

    [Theory]
    [InlineData(23_000, 200, "allowed")]
    [InlineData(25_000, 401, "malformed_token")]
    public async Task WellSignedToken_MayHave32Kilobytes(int padding, int status, string reason)
    {
        var answer = await fixture.Service.Check("GET /books", fixture.Issuer.Mint(new { padding = new string('x', padding) }));

        Assert.Equal((status, reason), answer.Outcome);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task TwoAuthorizationHeaders_AreRefused_EvenWhenBothAreGood(bool raw)
    {
        var token = fixture.Issuer.Mint();

        var answer = await fixture.Service.Check(Request.Get("/books").Bearer(token).Bearer(token) with { RawHeaders = raw });

        Assert.Equal((401, "repeated_identity"), answer.Outcome);
    }

    [Theory]
    [InlineData("a\r\nx-auth-scopes: admin", "a%0D%0Ax-auth-scopes: admin")]
    [InlineData("a\0b", "a%00b")]
    [InlineData(" 100% café ", "%20100%25 caf%C3%A9%20")]
    public async Task ClaimWithUnsafeCharacters_IsPercentEncoded(string claim, string header)
    {
        var answer = await fixture.Service.Check("GET /books", fixture.Issuer.Mint(new { sub = claim, name = claim }));

        Assert.Equal((header, header), (answer.Backend.Headers["x-auth-principal"], answer.Backend.Headers["x-name"]));
    }

    [Fact]
    public async Task ArrayClaimWithALineBreak_GoesAsAsciiJson()
    {
        var answer = await fixture.Service.Check("GET /books", fixture.Issuer.Mint(new { name = new[] { "a\r\nb", "é" } }));

        Assert.Equal("""["a\r\nb","\u00e9"]""", answer.Backend.Headers["x-name"], ignoreCase: true);
    }

    private static string Unsigned(string header, string payload) =>
        $"{Base64Url.EncodeToString(Encoding.UTF8.GetBytes(header))}.{Base64Url.EncodeToString(Encoding.UTF8.GetBytes(payload))}.AAAA";

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
            routes:
              GET /books:
                authorizer: users
                headers: {x-name: $context.authorizer.claims.name}
              $default: {authorizer: none}
            """;
    }
}
