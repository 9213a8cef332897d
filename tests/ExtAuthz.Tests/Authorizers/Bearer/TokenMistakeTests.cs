namespace ExtAuthz.Tests.Authorizers.Bearer;

public sealed class TokenMistakeTests
{
    private static readonly string Token = Tokens.Make();

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("Bearer", "is empty")]
    [InlineData("bearer   ", "is empty")]
    [InlineData("Basic aHVudGVyMg==", "the `Basic` scheme")]
    [InlineData("dpop TOKEN", "the `DPoP` scheme")]
    [InlineData("Token TOKEN", "the `Token` scheme")]
    [InlineData("AWS4-HMAC-SHA256 Credential=hunter2, SignedHeaders=host", "the `AWS4-HMAC-SHA256` scheme")]
    [InlineData("Digest username=\"hunter2\", realm=\"r\"", "the `Digest` scheme")]
    [InlineData("Bearer Bearer TOKEN", "`Bearer` twice")]
    [InlineData("Bearer: TOKEN", "space after `Bearer`")]
    [InlineData("BearerTOKEN", "space after `Bearer`")]
    [InlineData("Bearer%20TOKEN", "space after `Bearer`")]
    [InlineData("Bearer \"TOKEN\"", "quotes")]
    [InlineData("\"Bearer TOKEN\"", "quotes")]
    [InlineData("Bearer 'TOKEN'", "quotes")]
    [InlineData("Bearer b'TOKEN'", "quotes")]
    [InlineData("Bearer undefined", "`undefined`")]
    [InlineData("Bearer null", "`null`")]
    [InlineData("Bearer [object Object]", "`[object Object]`")]
    [InlineData("Bearer $hunter2", "placeholder")]
    [InlineData("Bearer {{hunter2}}", "placeholder")]
    [InlineData("Bearer <TOKEN>", "placeholder")]
    [InlineData("Bearer {\"access_token\":\"TOKEN\",\"expires_in\":60}", "JSON")]
    [InlineData("Authorization: Bearer TOKEN", "the header's name")]
    [InlineData("session=TOKEN; theme=dark", "$request.cookie.NAME")]
    [InlineData("hunter2 TOKEN", "white space")]
    [InlineData("Bearer TOKEN\t", "white space")]
    [InlineData("Bearer TOKEN%3D", "percent-encoded")]
    [InlineData("Bearer hunter2", "opaque")]
    [InlineData("Bearer e30.e30", "truncated")]
    [InlineData("Bearer TOKEN.AAAA.AAAA", "encrypted")]
    [InlineData("Bearer TOKEN+/", "not base64url")]
    public void Detail_NamesTheMistake_AndQuotesNoCredential(string value, string cause)
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes("GET /"));

        var exchange = api.Decide("GET /", "authorization: " + value.Replace("TOKEN", Token));

        Assert.Equal("401 malformed_token", exchange.Verdict());
        Assert.Contains(cause, exchange.Detail);
        Assert.DoesNotContain("hunter2", exchange.Detail);
        Assert.DoesNotContain(Token[..8], exchange.Detail);
    }
}
