using System.Text;
using CsCheck;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class SignatureTests
{
    private const string Header = """{"alg":"RS256","kid":"rsa"}""";
    private const string Claims = """ "iss":"https://issuer.test","aud":"api","exp":2000000000 """;
    private const string Config = Configs.Closed + "routes: {GET /: }";

    public static TheoryData<string> Algorithms => ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Algorithm_IsTaken_UnlessTheAuthorizerListsOthers(string algorithm)
    {
        var key = TestKey.For(algorithm);
        var signer = key.SecurityKey;
        signer.KeyId = key.Id;
        var token = new JsonWebTokenHandler().CreateToken($"{{{Claims}}}", new SigningCredentials(signer, algorithm));

        Assert.Equal("allowed", Verdict(token));
        Assert.Equal(algorithm == "PS384" ? "allowed" : "401 bad_algorithm", Verdict(token, ", algorithms: PS384"));
    }

    [Theory]
    [InlineData("{'alg': 'none'}", "401 bad_algorithm")]
    [InlineData("{'alg': 'rs256'}", "401 bad_algorithm")]
    [InlineData("{'alg': 'EdDSA'}", "401 bad_algorithm")]
    [InlineData("{'alg': 'ES256K'}", "401 bad_algorithm")]
    [InlineData("{'alg': 'ES256'}", "401 bad_algorithm")]
    [InlineData("{'alg': 'PS256'}", "401 bad_signature")]
    [InlineData("{'alg': null}", "401 malformed_token")]
    [InlineData("{'kid': null, 'x5t': 'rsa'}", "401 unknown_key")]
    [InlineData("{'kid': 'RSA'}", "401 unknown_key")]
    [InlineData("{'kid': 7}", "401 unknown_key")]
    [InlineData("{'crit': ['x'], 'x': 1}", "401 malformed_token")]
    public void Header_ThatDoesNotFitTheKey_IsRefused(string header, string expected) =>
        Assert.Equal(expected, Verdict(Tokens.Make(header: header)));

    [Fact]
    public void Token_WithoutTheIssuersPrivateKey_IsRefused()
    {
        var publicKey = new SymmetricSecurityKey(Encoding.ASCII.GetBytes(TestKey.Rsa.Pair.ExportSubjectPublicKeyInfoPem()));
        var hmac = Tokens.Sign(Header.Replace("RS", "HS"), $"{{{Claims}}}", new SigningCredentials(publicKey, "HS256"));
        var curve = Tokens.Make(key: TestKey.P256);

        Assert.Equal("401 bad_algorithm", Verdict(hmac));
        Assert.Equal("401 bad_algorithm", Verdict(new JsonWebTokenHandler().CreateToken($"{{{Claims}}}")));
        Assert.Equal(
            "401 bad_signature", Verdict(Tokens.Make(key: TestKey.Other, header: $"{{'kid': 'rsa', 'jwk': {TestKey.Other.Jwk()}}}")));
        Assert.Equal("401 bad_signature", Verdict(curve[..^86] + new string('A', 86)));
        Assert.Equal("401 bad_signature", Verdict(curve[..^86]));
    }

    [Theory]
    [InlineData(Header, "{" + Claims + ""","aud":"other"}""")]
    [InlineData(Header, "{" + Claims + ""","\u0061ud":"other"}""")]
    [InlineData(Header, "{" + Claims + ""","sub":"\ud800"}""")]
    [InlineData(Header, "{" + Claims + "} {}")]
    [InlineData(Header, "[{" + Claims + "}]")]
    [InlineData(Header, "")]
    [InlineData("""{"alg":"none","alg":"RS256","kid":"rsa"}""", "{" + Claims + "}")]
    public void SignedText_ThatParsersCouldReadTwoWays_IsMalformed(string header, string payload) =>
        Assert.Equal("401 malformed_token", Verdict(Tokens.Sign(header, payload, TestKey.Rsa)));

    [Theory]
    [InlineData("opaque")]
    [InlineData("..")]
    [InlineData("a.b.c")]
    [InlineData("a.b.c.d.e")]
    [InlineData("é.é.é")]
    public void Garbage_IsMalformed(string token) => Assert.Equal("401 malformed_token", Verdict(token));

    [Fact]
    public void Token_MayHave32Kilobytes_AndNestNoDeeperThanALimit()
    {
        Assert.Equal("allowed", Verdict(Tokens.Make($"{{'pad': '{new string('a', 24_000)}'}}")));
        Assert.Equal("401 malformed_token", Verdict(Tokens.Make($"{{'pad': '{new string('a', 24_600)}'}}")));
        Assert.Equal("401 malformed_token", Verdict(Tokens.Make($"{{'deep': {new string('[', 40)}{new string(']', 40)}}}")));
    }

    [Theory]
    [InlineData("RS256")]
    [InlineData("PS256")]
    [InlineData("ES256")]
    public void AnyEdit_OfAValidAndCachedToken_IsRefused(string algorithm)
    {
        using var api = new TestApi(Config);
        var token = Tokens.Make(key: TestKey.For(algorithm));
        Assert.Equal("allowed", api.Decide("GET /", "authorization: " + token).Verdict());

        // The ends of the parts are where a lenient decoder would forgive padding and stray bits.
        var places = Gen.OneOf(
            Gen.Int[0, token.Length], Gen.OneOf(token.IndexOf('.'), token.LastIndexOf('.'), token.Length).Select(end => end - 1));
        Gen.Select(places, Gen.Int[0, 2], Gen.String[Gen.Char["ABQRgh09-_.=+/%\n\0é"], 0, 2]).ForAll(1500, edit =>
        {
            var (place, removed, inserted) = edit;
            var changed = token[..place] + inserted + token[Math.Min(place + removed, token.Length)..];
            var decision = api.Decide("GET /", "authorization: " + changed);

            Assert.Equal(changed == token ? 200 : 401, decision.Status);
            Assert.DoesNotContain(token[^20..^10], decision.Detail ?? "");
        });
    }

    private static string Verdict(string token, string settings = "")
    {
        using var api = new TestApi(Config.Replace(Configs.Jwt, Configs.Jwt + settings));
        return api.Decide("GET /", "authorization: Bearer " + token).Verdict();
    }
}
