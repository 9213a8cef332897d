namespace ExtAuthz.EndToEnd.Telemetry;

/// <summary>The leak check is worth something only if it finds leaks.</summary>
public sealed class SecretsTests
{
    private static readonly string Token = new SigningKey("ES256").Sign("""{"sub":"a-subject-that-is-long-enough"}""");

    private static readonly Request Sent = Request.Get("/books?page=2&access_token=q%2Fsecret-1")
        .Bearer(Token)
        .Header("x-api-key", "partner-key-0123456789");

    [Theory]
    [InlineData("token", true)]
    [InlineData("token", false)]
    [InlineData("signature", true)]
    [InlineData("payload", true)]
    [InlineData("partner-key-0123456789", true)]
    [InlineData("page=2&access_token=q%2Fsecret-1", true)]
    [InlineData("q/secret-1", true)]
    public void FindIn_TextWithWhatWasSent_FindsIt(string shown, bool rawHeaders)
    {
        var secrets = new Secrets();
        secrets.Remember((Sent with { RawHeaders = rawHeaders }).ToCheck());
        shown = shown switch { "token" => Token, "payload" => Token.Split('.')[1], "signature" => Token.Split('.')[2], _ => shown };

        var found = secrets.FindIn(["GET /books from api.example: 401 unauthorized", $"detail: <{shown}>"]);

        Assert.StartsWith("detail: <", Assert.Single(found));
    }
}
