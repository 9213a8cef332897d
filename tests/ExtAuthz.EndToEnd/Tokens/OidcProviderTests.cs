namespace ExtAuthz.EndToEnd.Tokens;

[Slow]
public sealed class OidcProviderTests
{
    [Fact]
    public async Task TokensThatOidcProviderIssued_AreJudgedByAlgorithmAudienceAndScope()
    {
        await using var provider = await Provider.Start("oidc");
        await using var service = await Service.Start($$"""
            authorizers:
              users: {type: jwt, issuer: "{{provider.Issuer}}", audience: books}
            routes:
              GET /books: {authorizer: users, scopes: read}
              POST /books: {authorizer: users, scopes: write}
            """);
        Task<Answer> Check(string line, string token) => service.Check(line, (string)provider.Issued["tokens"]![token]!);

        foreach (var algorithm in new[] { "RS256", "PS256", "ES256", "ES384", "EdDSA" })
        {
            var headers = (await Check("GET /books", $"books:{algorithm}")).Backend.Headers;
            Assert.Equal(("reporting", "read"), (headers["x-auth-principal"], headers["x-auth-scopes"]));
        }

        Assert.Equal((401, "malformed_token"), (await Check("GET /books", "books:opaque")).Outcome);
        Assert.Equal((401, "wrong_audience"), (await Check("GET /books", "other:RS256")).Outcome);

        var write = await Check("POST /books", "books:RS256");
        Assert.Equal((403, """{"message":"Forbidden"}"""), (write.Status, write.Body));
        Assert.Equal(
            "Bearer scope=\"write\" error=\"insufficient_scope\" error_description=\"expected scopes: [write]\"",
            write.Headers["www-authenticate"]);
    }
}
