using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Demo.Issuer;

/// <summary>A fresh key pair for one of the RS, PS or ES algorithms.</summary>
internal sealed class SigningKey
{
    private readonly SigningCredentials _credentials;

    public SigningKey(string algorithm = "RS256", string? id = null)
    {
        SecurityKey key = algorithm switch
        {
            "ES256" => new ECDsaSecurityKey(ECDsa.Create(ECCurve.NamedCurves.nistP256)),
            "ES384" => new ECDsaSecurityKey(ECDsa.Create(ECCurve.NamedCurves.nistP384)),
            "ES512" => new ECDsaSecurityKey(ECDsa.Create(ECCurve.NamedCurves.nistP521)),
            _ => new RsaSecurityKey(RSA.Create(2048)),
        };
        key.KeyId = id ?? RandomNumberGenerator.GetHexString(12, lowercase: true);

        // The shared provider cache is keyed by key id, so it could sign with a different key that has the same id.
        key.CryptoProviderFactory = new CryptoProviderFactory { CacheSignatureProviders = false };
        _credentials = new SigningCredentials(key, algorithm);
    }

    public string Id => _credentials.Kid;

    public string Sign(string payload) =>
        new JsonWebTokenHandler { SetDefaultTimesOnTokenCreation = false }.CreateToken(payload, _credentials);

    public JsonObject PublicJwk()
    {
        var key = JsonWebKeyConverter.ConvertFromSecurityKey(_credentials.Key);
        var jwk = key.Kty == "RSA"
            ? new JsonObject { ["kty"] = key.Kty, ["n"] = key.N, ["e"] = key.E }
            : new JsonObject { ["kty"] = key.Kty, ["crv"] = key.Crv, ["x"] = key.X, ["y"] = key.Y };
        jwk["kid"] = Id;
        jwk["use"] = "sig";
        jwk["alg"] = _credentials.Algorithm;
        return jwk;
    }
}
