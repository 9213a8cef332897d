namespace ExtAuthz.EndToEnd.Telemetry;

public sealed class InvisibleCharacterTests(InvisibleCharacterTests.Fixture fixture) : IClassFixture<InvisibleCharacterTests.Fixture>
{
    // A right-to-left override, an isolate, a zero-width space, a Hangul filler, a variation selector and the tag "A".
    private const string Hidden = "a\u202E\u2066\u200B\u3164\uFE0F\U000E0041z";
    private const string Escaped = @"a\u202e\u2066\u200b\u3164\ufe0f\udb40\udc41z";

    [Fact]
    public async Task InTheLog_TheyAreJsonEscapes_SoTheValueIsUnchanged()
    {
        var request = Request.Get("/books").Bearer(fixture.Issuer.Mint(new { sub = Hidden + "é" }));

        await fixture.Service.Check(request);

        var line = await fixture.Service.WaitForDecision(request);
        Assert.Contains($"\"principal\":\"{Escaped}é\"", line.ToString(), StringComparison.OrdinalIgnoreCase);
        Assert.Equal(Hidden + "é", line["principal"]);
    }

    [Fact]
    public async Task InASpan_TheyAreEscaped()
    {
        await fixture.Service.Check($"GET /{Hidden}");

        var span = await fixture.Service.Collector.WaitForSpan("extauthz.check", span => span["extauthz.reason"] == "bad_path");
        Assert.Equal($"/{Escaped}", span["url.path"]);
    }

    [Theory]
    [InlineData("routes")]
    [InlineData("routes --json")]
    [InlineData("explain GET /a%E3%85%A4")]
    [InlineData("explain GET /a%E3%85%A4 --json")]
    public async Task InTheTerminal_TheyAreEscaped(string commandLine)
    {
        var result = await Cli.RunWith("routes: {GET /a\u3164: {authorizer: none}}", commandLine.Split(' '));

        Assert.Contains(@"GET /a\u3164", result.Stdout);
        Assert.True(System.Text.Ascii.IsValid(result.Stdout + result.Stderr), result.ToString());
    }

    public sealed class Fixture : IssuerFixture
    {
        internal override string Config => $$"""
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
            routes:
              GET /books: {authorizer: users}
            """;
    }
}
