using System.Security.Cryptography;
using System.Text;

namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class PaddedTokenTests : IDisposable
{
    // In base64 the header needs one `=`, and the payload and the signature need two each.
    private const string Header = """{"alg":"ES256","kid":"p256"} """;
    private const string Claims = """{"iss":"https://issuer.test","aud":"api","exp":2000000000}""";

    private readonly TestApi _api = new(Configs.Closed + Configs.Routes("GET /"));

    [Fact]
    public void PaddedToken_IsAllowed_AndBothSpellingsShareOneCacheEntry()
    {
        var token = Sign($"{Padded(Header)}.{Padded(Claims)}");
        Assert.Equal(5, token.Count('='));

        Assert.Equal(("allowed", false), Check(token));
        Assert.Equal(("allowed", true), Check(token));
        Assert.Equal(("allowed", true), Check(token.TrimEnd('=')));
    }

    [Theory]
    [InlineData("=")]
    [InlineData("===")]
    [InlineData("======")]
    [InlineData("==A")]
    [InlineData("%3D%3D")]
    public void Signature_WithWrongPadding_IsMalformed_EvenIfTheTokenIsCached(string padding)
    {
        var token = Sign($"{Padded(Header)}.{Padded(Claims)}");
        Assert.Equal(("allowed", false), Check(token));

        Assert.Equal(("401 malformed_token", false), Check(token.TrimEnd('=') + padding));
    }

    [Fact]
    public void Padding_AddedOrRemovedAfterSigning_IsDenied()
    {
        var padded = Sign($"{Padded(Header)}.{Padded(Claims)}");
        var unpadded = Sign($"{Padded(Header).TrimEnd('=')}.{Padded(Claims).TrimEnd('=')}").TrimEnd('=');
        Assert.Equal(("allowed", "allowed"), (Check(padded).Verdict, Check(unpadded).Verdict));

        Assert.Equal("401 bad_signature", Check(padded.Replace("=", "")).Verdict);
        Assert.Equal("401 bad_signature", Check($"{Padded(Header)}.{Padded(Claims)}.{unpadded.Split('.')[2]}").Verdict);
        Assert.Equal("401 malformed_token", Check(unpadded + "==").Verdict);
    }

    [Theory]
    [InlineData("=")]
    [InlineData("===")]
    [InlineData("==e30")]
    public void SignedPart_WithWrongPadding_IsMalformed(string padding)
    {
        var token = Sign($"{Padded(Header)}.{Padded(Claims).TrimEnd('=')}{padding}");

        Assert.Equal("401 malformed_token", Check(token.TrimEnd('=')).Verdict);
    }

    public void Dispose() => _api.Dispose();

    private static string Padded(string text) => Padded(Encoding.UTF8.GetBytes(text));

    private static string Padded(byte[] bytes) => Convert.ToBase64String(bytes).Replace('+', '-').Replace('/', '_');

    private static string Sign(string signed) =>
        $"{signed}.{Padded(((ECDsa)TestKey.P256.Pair).SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256))}";

    private (string Verdict, bool? CacheHit) Check(string token)
    {
        var exchange = _api.Decide("GET /", "authorization: Bearer " + token);
        return (exchange.Verdict(), exchange.CacheHit);
    }
}
