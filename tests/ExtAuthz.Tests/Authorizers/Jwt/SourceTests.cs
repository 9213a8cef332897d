namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class SourceTests
{
    private const string Authorization = "$request.header.Authorization";

    private static readonly string Token = Tokens.Make();

    [Theory]
    [InlineData(Authorization, "/", "authorization: TOKEN", "allowed")]
    [InlineData(Authorization, "/", "authorization: bEARER  TOKEN", "allowed")]
    [InlineData(Authorization, "/", "authorization: Basic TOKEN", "401 malformed_token")]
    [InlineData(Authorization, "/", "authorization: BearerTOKEN", "401 malformed_token")]
    [InlineData(Authorization, "/", "authorization: Bearer TOKEN other", "401 malformed_token")]
    [InlineData(Authorization, "/", "authorization: Bearer ", "401 malformed_token")]
    [InlineData(Authorization, "/", "authorization: TOKEN|authorization: TOKEN", "401 repeated_identity")]
    [InlineData(Authorization, "/", "authorization: Bearer TOKEN,Bearer other", "401 repeated_identity")]
    [InlineData(Authorization, "/?access_token=TOKEN", "cookie: TOKEN", "401 missing_identity")]
    [InlineData("$request.header.X-Token", "/", "x-token: TOKEN", "allowed")]
    [InlineData("$request.header.Cookie", "/", "cookie: TOKEN|cookie: other", "401 malformed_token")]
    [InlineData("method.request.header.X-Token", "/", "authorization: TOKEN", "401 missing_identity")]
    [InlineData("$request.querystring.jwt", "/?a=1&jwt=TOKEN", "", "allowed")]
    [InlineData("$request.querystring.jwt", "/?jwt=Bearer%20TOKEN", "", "allowed")]
    [InlineData("$request.querystring.jwt", "/?JWT=TOKEN", "authorization: TOKEN", "401 missing_identity")]
    [InlineData("$request.querystring.jwt", "/?jwt=TOKEN&%6Awt=other", "", "401 repeated_identity")]
    public void Token_ComesOnce_FromItsOneSource(string source, string target, string headers, string expected)
    {
        using var api = new TestApi(
            Configs.Closed.Replace(Configs.Jwt, $"{Configs.Jwt}, identitySource: {source}") + Configs.Routes("GET /"));
        var lines = headers.Replace("TOKEN", Token).Split('|', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(expected, api.Decide("GET " + target.Replace("TOKEN", Token), lines).Verdict());
    }
}
