using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ExtAuthz.Tests.Keys;

public sealed class KeySetTests
{
    [Theory]
    [InlineData("{'alg': 'RS256', 'use': 'sig', 'key_ops': ['verify']}", "allowed")]
    [InlineData("{'x5t': 'a', 'x5c': 'not a list', 'issuer': 'https://x/{tenantid}', 'more': {}}", "allowed")]
    [InlineData("{'alg': '', 'use': '', 'key_ops': [], 'x5c': [], 'crv': null}", "allowed")]
    [InlineData("{'kty': 'rsa', 'use': 'SIG', 'alg': 'rs256'}", "allowed")]
    [InlineData("{'use': 'signature', 'key_ops': ['sign']}", "allowed")]
    [InlineData("{'alg': 'RSA'}", "allowed")]
    [InlineData("{'alg': 'RSA256'}", "allowed")]
    [InlineData("{'alg': 'SHA256withRSA'}", "allowed")]
    [InlineData("{'e': 'AAEAAQ=='}", "allowed")]
    [InlineData("{'alg': 'SHA512withRSA'}", "401 bad_algorithm")]
    [InlineData("{'use': false}", "401 unknown_key")]
    [InlineData("{'key_ops': [7]}", "401 unknown_key")]
    [InlineData("{'alg': 'RS512'}", "401 bad_algorithm")]
    [InlineData("{'alg': 'RSA-OAEP'}", "401 unknown_key")]
    [InlineData("{'use': 'enc'}", "401 unknown_key")]
    [InlineData("{'key_ops': ['encrypt']}", "401 unknown_key")]
    [InlineData("{'e': null}", "401 unknown_key")]
    public void Key_IsUsedOnlyForWhatItIsMarked(string edits, string expected) =>
        Assert.Equal(expected, Verdict(TestKey.Rsa, TestKey.Rsa.Jwk(edits), TestKey.P256.Jwk()));

    [Theory]
    [InlineData("{'kty': 'oct', 'kid': 'rsa', 'k': 'c2VjcmV0'}")]
    [InlineData("{'kty': 'OKP', 'kid': 'ed', 'crv': 'Ed25519', 'x': 'AAAA'}")]
    [InlineData("{'kty': 'RSA', 'kid': 7, 'n': 'AQAB', 'e': 'AQAB'}")]
    [InlineData("{'kty': 'RSA', 'kid': 'rsa', 'n': '!', 'e': []}")]
    [InlineData("{'kty': 'RSA', 'kid': 'rsa', 'x5c': ['AAAA']}")]
    [InlineData("{'kty': 'RSA', 'kid': 'rsa', 'x5c': ['!']}")]
    [InlineData("{'kty': 'EC', 'kid': 'off-curve', 'crv': 'P-256', 'x': 'AQ', 'y': 'AQ'}")]
    [InlineData("{'kty': 'EC', 'kid': 'k1', 'crv': 'secp256k1', 'x': 'AQ', 'y': 'AQ'}")]
    [InlineData("null, 7, [], 'key'")]
    public void OddKey_SpoilsNoOther(string odd) =>
        Assert.Equal("allowed", Verdict(TestKey.Rsa, odd.Replace('\'', '"'), TestKey.Rsa.Jwk()));

    [Fact]
    public void Keys_ThatShareAnId_AreEachTried()
    {
        TestKey[] keys = [TestKey.P256 with { Id = "rsa" }, TestKey.Other with { Id = "rsa" }, TestKey.Rsa];

        Assert.All(keys, key => Assert.Equal("allowed", Verdict(key, [.. keys.Select(each => each.Jwk())])));
    }

    [Fact]
    public void ShortRsaKey_IsNotUsed()
    {
        using var pair = RSA.Create(1024);
        var weak = new TestKey("weak", pair, "RS256");

        // Microsoft.IdentityModel will not sign with it, and a key that was used would give bad_signature.
        Assert.Equal("401 unknown_key", Verdict(TestKey.Rsa with { Id = "weak" }, weak.Jwk(), TestKey.P256.Jwk()));
    }

    [Fact]
    public void Key_GivenOnlyAsAnExpiredCertificate_IsUsed()
    {
        using var certificate = new CertificateRequest(
            "CN=test", (RSA)TestKey.Rsa.Pair, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(TestApi.Start.AddYears(-2), TestApi.Start.AddYears(-1));
        var jwk = TestKey.Rsa.Jwk($"{{'n': null, 'e': null, 'x5c': ['{Convert.ToBase64String(certificate.RawData)}']}}");

        Assert.Equal("allowed", Verdict(TestKey.Rsa, jwk));
    }

    [Fact]
    public void Modulus_InPlainBase64_WithASignByteAndLineBreaks_IsRead()
    {
        var modulus = ((RSA)TestKey.Rsa.Pair).ExportParameters(includePrivateParameters: false).Modulus!;
        var text = Convert.ToBase64String([0, .. modulus], Base64FormattingOptions.InsertLineBreaks).Replace("\r\n", @"\r\n");

        Assert.Equal("allowed", Verdict(TestKey.Rsa, TestKey.Rsa.Jwk($"{{'n': '{text}'}}")));
    }

    [Theory]
    [InlineData("ES256", "{'crv': 'secp256r1'}")]
    [InlineData("ES256", "{'crv': 'prime256v1'}")]
    [InlineData("ES384", "{'crv': 'p-384', 'alg': 'EC'}")]
    [InlineData("ES512", "{'alg': 'ES521'}")]
    public void CurveKey_WithAnotherNameForItsCurveOrAlgorithm_IsUsed(string algorithm, string edits) =>
        Assert.Equal("allowed", Verdict(TestKey.For(algorithm), TestKey.For(algorithm).Jwk(edits)));

    [Fact]
    public void CurveKey_GivenOnlyAsACertificate_IsUsed()
    {
        using var certificate = new CertificateRequest("CN=test", (ECDsa)TestKey.P384.Pair, HashAlgorithmName.SHA384)
            .CreateSelfSigned(TestApi.Start, TestApi.Start.AddYears(1));
        var jwk = TestKey.P384.Jwk($"{{'crv': null, 'x': '', 'y': '', 'x5c': ['{Convert.ToBase64String(certificate.RawData)}']}}");

        Assert.Equal("allowed", Verdict(TestKey.P384, jwk));
    }

    [Theory]
    [InlineData("7")]
    [InlineData("'7'")]
    public void NumericKeyId_MatchesItsDigits(string idInToken)
    {
        var keyFile = TempFiles.Write(TestKey.Jwks(TestKey.Rsa.Jwk("{'kid': 7}")));
        using var api = new TestApi(Configs.Closed.Replace("${env:JWKS}", keyFile) + Configs.Routes("GET /"));

        Assert.Equal("allowed", api.Decide("GET /", Tokens.Bearer(header: $"{{'kid': {idInToken}}}")).Verdict());
    }

    private static string Verdict(TestKey signer, params string[] keys)
    {
        using var api = new TestApi(Configs.Closed.Replace("${env:JWKS}", TempFiles.Write(TestKey.Jwks(keys))) + Configs.Routes("GET /"));
        return api.Decide("GET /", Tokens.Bearer(key: signer)).Verdict();
    }
}
