namespace ExtAuthz.EndToEnd.Tokens;

[Slow]
public sealed class JoseTests
{
    [Fact]
    public async Task TokensAndSignedUserInfo_FromAStrictIssuerThatRedirectsAndCompresses_AreVerified()
    {
        await using var provider = await Provider.Start("jose");
        await using var service = await Service.Start($$"""
            authorizers:
              users: {type: jwt, issuer: "{{provider.Issuer}}", audience: books}
            routes:
              GET /me:
                authorizer: users
                headers: {x-email: $context.authorizer.userInfo.email}
            """);
        string Token(string name) => (string)provider.Issued["tokens"]![name]!;

        foreach (var name in new[] { "EdDSA", "Ed25519", "Ed448", "padded", "rsa2047", "exponent3" })
        {
            var answer = await service.Check("GET /me", Token(name));
            Assert.Equal((name, "allowed"), (name, answer.Reason));
            Assert.Equal("ann@example.com", answer.Backend.Headers["x-email"]);

            var parts = Token(name).Split('.');
            var otherSignature = (parts[2][0] == 'A' ? "B" : "A") + parts[2][1..];
            Assert.Equal((401, "bad_signature"), (await service.Check("GET /me", $"{parts[0]}.{parts[1]}.{otherSignature}")).Outcome);
        }

        Assert.Equal((401, "unknown_key"), (await service.Check("GET /me", Token("rsa1024"))).Outcome);
        await service.WaitForEvent("key_skipped");
    }
}
