using CsCheck;
using ExtAuthz.Portal.Names;

namespace ExtAuthz.Tests.Portal.Names;

public sealed class NameTests
{
    private static readonly Gen<string> Parts = Gen
        .OneOf("a", "A", ".", "=", "=2E", "2E", " ", ",", "é", "e\u0301", "🙂", "/", "<", "\t", "extauthz")
        .Array[1, 4]
        .Select(pieces => string.Concat(pieces));

    [Fact]
    public void ClientName_OfAnyOwner_FitsCognitosPattern_AndDecodesToItself() => Gen.Select(Parts, Parts, Parts).ForAll(2000, parts =>
    {
        var name = new ClientName(parts.Item1, parts.Item2, parts.Item3);

        Assert.Matches(@"\A[A-Za-z0-9_ +=,.@-]+\z", name.Encoded);
        Assert.Equal(name, ClientName.Decode(name.Encoded));
    });

    // Pools hold these names, so the spelling can never change.
    [Theory]
    [InlineData("a", "b.c", "extauthz.shop.a.b.c")]
    [InlineData("a.b", "c", "extauthz.shop.a=2Eb.c")]
    [InlineData("/eu/Sales", "Søn & Co, a_b-c@d+e=", "extauthz.shop.=2Feu=2FSales.S=C3=B8n =26 Co, a_b-c@d+e=3D")]
    public void ClientName_HasAFixedSpelling(string team, string label, string expected) =>
        Assert.Equal(expected, new ClientName("shop", team, label).Encoded);

    [Theory]
    [InlineData("extauthz.shop.a")]
    [InlineData("extauthz.shop..a")]
    [InlineData("extauthz.shop.a.")]
    [InlineData("Extauthz.shop.a.b")]
    [InlineData(" extauthz.shop.a.b")]
    [InlineData("extauthz.shop.=61.b")]
    [InlineData("extauthz.shop.a=2eb.c")]
    [InlineData("extauthz.shop.a=.b")]
    [InlineData("extauthz.shop.=FF.b")]
    [InlineData("extauthz.shop.a.b\n")]
    public void ClientName_InAnyOtherSpelling_HasNoOwner(string encoded) => Assert.Null(ClientName.Decode(encoded));

    [Theory]
    [InlineData("orders/read", "orders")]
    [InlineData("https://api.example/v1/read", "https://api.example/v1")]
    [InlineData("https://api.example//read", "https://api.example/")]
    [InlineData("openid", null)]
    [InlineData("/read", null)]
    [InlineData("orders/", null)]
    public void ScopeName_SplitsAtTheLastSlash(string scope, string? identifier) =>
        Assert.Equal(identifier, ScopeName.Parse(scope)?.Identifier);
}
