using System.Buffers.Text;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Core.Keys;

/// <summary>A public key, and every algorithm that fits its type.</summary>
internal sealed record PublicKey(SecurityKey Key, string[] Algorithms);

/// <summary>Reads the key material of a JSON Web Key (RFC 7518, section 6).</summary>
internal static class PublicKeyReader
{
    private const int MinRsaBits = 2048;
    private const int MaxRsaBits = 8192;

    /// <exception cref="FormatException">The key is malformed, weak or of an unsupported type.</exception>
    /// <exception cref="CryptographicException">The platform rejects the key.</exception>
    public static PublicKey Read(JsonElement jwk) => jwk.String("kty") switch
    {
        "RSA" => ReadRsa(jwk),
        "EC" => ReadEllipticCurve(jwk),
        _ => throw new FormatException(),
    };

    private static PublicKey ReadRsa(JsonElement jwk)
    {
        var rsa = jwk.String("n") is null ? ReadRsaCertificate(jwk) : ReadRsaParameters(jwk);
        if (rsa.KeySize is < MinRsaBits or > MaxRsaBits)
        {
            throw new FormatException();
        }

        return new PublicKey(new RsaSecurityKey(rsa), SignatureAlgorithms.Rsa);
    }

    private static RSA ReadRsaParameters(JsonElement jwk) =>
        RSA.Create(new RSAParameters { Modulus = ReadNumber(jwk, "n"), Exponent = ReadNumber(jwk, "e") });

    private static RSA ReadRsaCertificate(JsonElement jwk)
    {
        if (!jwk.TryGetProperty("x5c", out var chain) || chain.ValueKind != JsonValueKind.Array)
        {
            throw new FormatException();
        }

        var leaf = chain.EnumerateArray().FirstOrDefault();
        if (leaf.ValueKind != JsonValueKind.String)
        {
            throw new FormatException();
        }

        using var certificate = X509CertificateLoader.LoadCertificate(leaf.GetBytesFromBase64());
        return certificate.GetRSAPublicKey() ?? throw new FormatException();
    }

    private static PublicKey ReadEllipticCurve(JsonElement jwk) => jwk.String("crv") switch
    {
        "P-256" => ReadPoint(jwk, ECCurve.NamedCurves.nistP256, coordinateBytes: 32, "ES256"),
        "P-384" => ReadPoint(jwk, ECCurve.NamedCurves.nistP384, coordinateBytes: 48, "ES384"),
        "P-521" => ReadPoint(jwk, ECCurve.NamedCurves.nistP521, coordinateBytes: 66, "ES512"),
        _ => throw new FormatException(),
    };

    private static PublicKey ReadPoint(JsonElement jwk, ECCurve curve, int coordinateBytes, string algorithm)
    {
        var point = new ECPoint { X = ReadCoordinate(jwk, "x", coordinateBytes), Y = ReadCoordinate(jwk, "y", coordinateBytes) };
        var key = ECDsa.Create(new ECParameters { Curve = curve, Q = point });
        return new PublicKey(new ECDsaSecurityKey(key), [algorithm]);
    }

    private static byte[] ReadCoordinate(JsonElement jwk, string member, int length)
    {
        var number = ReadNumber(jwk, member);
        if (number.Length > length)
        {
            throw new FormatException();
        }

        var padded = new byte[length];
        number.CopyTo(padded, length - number.Length);
        return padded;
    }

    // Some issuers add a sign byte, and some use plain base64.
    private static byte[] ReadNumber(JsonElement jwk, string member)
    {
        var base64Url = (jwk.String(member) ?? "").Replace('+', '-').Replace('/', '_');
        var number = Base64Url.DecodeFromChars(base64Url).AsSpan().TrimStart((byte)0);
        return number.IsEmpty ? throw new FormatException() : number.ToArray();
    }
}
