using System.Buffers.Text;
using System.Numerics;
using System.Text;
using Org.BouncyCastle.Math.EC.Rfc8032;

namespace ExtAuthz.Tests.Authorizers.Jwt;

// The end-to-end tests add tokens from jose, Node.js and oidc-provider.
public sealed class EdDsaTests
{
    private const string Claims = """{"iss":"https://issuer.test","aud":"api","exp":2000000000}""";

    private static readonly byte[] PrivateKey = [.. Enumerable.Range(1, 32).Select(number => (byte)number)];

    [Theory]
    [InlineData("EdDSA", "{}", "", "allowed")]
    [InlineData("Ed25519", "{}", "", "allowed")]
    [InlineData("Ed25519", "{'alg': 'EdDSA'}", "", "allowed")]
    [InlineData("EdDSA", "{'alg': 'Ed25519'}", "", "allowed")]
    [InlineData("EdDSA", "{}", ", algorithms: EdDSA", "allowed")]
    [InlineData("EdDSA", "{}", ", algorithms: RS256", "401 bad_algorithm")]
    [InlineData("Ed448", "{}", "", "401 bad_algorithm")]
    [InlineData("ES256", "{}", "", "401 bad_algorithm")]
    [InlineData("EdDSA", "{'crv': 'X25519'}", "", "401 unknown_key")]
    [InlineData("EdDSA", "{'crv': 'Ed448'}", "", "401 unknown_key")]
    [InlineData("EdDSA", "{'alg': 'Ed448'}", "", "401 unknown_key")]
    public void Token_NeedsAnAlgorithmThatFitsTheKeyAndTheConfig(string algorithm, string keyEdits, string settings, string expected)
    {
        var signed = SignedPart(algorithm);

        Assert.Equal(expected, Verdict(signed, Sign(signed), keyEdits, settings));
    }

    [Fact]
    public void Signature_WithAnyByteChanged_OrOfAnotherLength_IsDenied()
    {
        var signed = SignedPart("EdDSA");
        var signature = Sign(signed);
        for (var i = 0; i < signature.Length; i++)
        {
            var changed = signature.ToArray();
            changed[i] ^= 0x80;
            Assert.Equal("401 bad_signature", Verdict(signed, changed));
        }

        Assert.Equal("401 bad_signature", Verdict(signed, [.. signature, 0]));
        Assert.Equal("401 bad_signature", Verdict(signed, signature[..63]));
    }

    [Fact]
    public void Signature_WithTheGroupOrderAdded_IsDenied()
    {
        var signed = SignedPart("EdDSA");
        var signature = Sign(signed);
        var order = BigInteger.Pow(2, 252) + new BigInteger(Convert.FromHexString("14def9dea2f79cd65812631a5cf5d3ed"), isBigEndian: true);
        var scalar = new BigInteger(signature.AsSpan(32), isUnsigned: true) + order;

        Assert.Equal("401 bad_signature", Verdict(signed, [.. signature[..32], .. scalar.ToByteArray(isUnsigned: true)]));
    }

    [Fact]
    public void Key_OfSmallOrder_WhichWouldVerifyAnyToken_IsSkipped()
    {
        byte[] neutralPoint = [1, .. new byte[31]];
        var keyEdits = $"{{'x': '{Base64Url.EncodeToString(neutralPoint)}'}}";

        Assert.Equal("401 unknown_key", Verdict(SignedPart("EdDSA"), [.. neutralPoint, .. new byte[32]], keyEdits));
    }

    private static string SignedPart(string algorithm) => $"{Encode($$"""{"alg":"{{algorithm}}","kid":"ed"}""")}.{Encode(Claims)}";

    private static string Encode(string text) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(text));

    private static byte[] Sign(string signed)
    {
        var signature = new byte[Ed25519.SignatureSize];
        Ed25519.Sign(PrivateKey, 0, Encoding.ASCII.GetBytes(signed), 0, signed.Length, signature, 0);
        return signature;
    }

    private static string Verdict(string signed, byte[] signature, string keyEdits = "{}", string settings = "")
    {
        var publicKey = new byte[Ed25519.PublicKeySize];
        Ed25519.GeneratePublicKey(PrivateKey, 0, publicKey, 0);
        var jwk = Tokens.Edit($$"""{"kty":"OKP","crv":"Ed25519","kid":"ed","x":"{{Base64Url.EncodeToString(publicKey)}}"}""", keyEdits);
        var config = Configs.Closed
            .Replace(Configs.Jwt, Configs.Jwt + settings)
            .Replace("${env:JWKS}", TempFiles.Write(TestKey.Jwks(jwk, TestKey.P256.Jwk())));
        using var api = new TestApi(config + Configs.Routes("GET /"));
        return api.Decide("GET /", $"authorization: {signed}.{Base64Url.EncodeToString(signature)}").Verdict();
    }
}
