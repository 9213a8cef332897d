using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Tests.Harness;

/// <summary>An issuer's key. RSA keys are slow to make, so all tests share two under many ids.</summary>
internal sealed record TestKey(string Id, AsymmetricAlgorithm Pair, string Algorithm)
{
    public static readonly TestKey Rsa = new("rsa", RSA.Create(2048), "RS256");
    public static readonly TestKey Other = new("other", RSA.Create(2048), "RS256");
    public static readonly TestKey P256 = new("p256", ECDsa.Create(ECCurve.NamedCurves.nistP256), "ES256");
    public static readonly TestKey P384 = new("p384", ECDsa.Create(ECCurve.NamedCurves.nistP384), "ES384");
    public static readonly TestKey P521 = new("p521", ECDsa.Create(ECCurve.NamedCurves.nistP521), "ES512");

    /// <summary>Has all of them but <see cref="Other"/>.</summary>
    public static readonly string JwksFile = TempFiles.Write(Jwks(Rsa.Jwk(), P256.Jwk(), P384.Jwk(), P521.Jwk()));

    public SecurityKey SecurityKey => Pair is RSA rsa ? new RsaSecurityKey(rsa) : new ECDsaSecurityKey((ECDsa)Pair);

    public static string Jwks(params IEnumerable<string> keys) => $$"""{"keys":[{{string.Join(',', keys)}}]}""";

    public static TestKey For(string algorithm) =>
        algorithm switch { "ES256" => P256, "ES384" => P384, "ES512" => P521, _ => Rsa with { Algorithm = algorithm } };

    /// <param name="edits">Members to add, or to remove where they are null.</param>
    public string Jwk(string edits = "{}")
    {
        var jwk = new JsonObject { ["kid"] = Id, ["kty"] = Pair is RSA ? "RSA" : "EC" };
        if (Pair is RSA rsa)
        {
            var key = rsa.ExportParameters(includePrivateParameters: false);
            (jwk["n"], jwk["e"]) = (Base64UrlEncoder.Encode(key.Modulus), Base64UrlEncoder.Encode(key.Exponent));
        }
        else
        {
            var point = ((ECDsa)Pair).ExportParameters(includePrivateParameters: false).Q;
            (jwk["crv"], jwk["x"], jwk["y"]) = ($"P-{Pair.KeySize}", Base64UrlEncoder.Encode(point.X), Base64UrlEncoder.Encode(point.Y));
        }

        return Tokens.Edit(jwk.ToJsonString(), edits);
    }
}
