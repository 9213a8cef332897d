using System.Buffers.Text;
using System.Numerics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Core.Keys;

/// <summary>A public key, and every algorithm that fits its type.</summary>
internal sealed record PublicKey(SecurityKey Key, string[] Algorithms);

/// <summary>Reads the key material of a JSON Web Key (RFC 7518, section 6, and RFC 8037).</summary>
internal static class PublicKeyReader
{
    // Two primes of 1024 bits can multiply to 2047 bits, and some generators leave it at that.
    private const int MinRsaBits = 2047;
    private const int MaxRsaBits = 16_384;

    private static readonly NistCurve[] NistCurves =
    [
        new(["P-256", "secp256r1", "prime256v1"], ECCurve.NamedCurves.nistP256, CoordinateBytes: 32, "ES256"),
        new(["P-384", "secp384r1"], ECCurve.NamedCurves.nistP384, CoordinateBytes: 48, "ES384"),
        new(["P-521", "secp521r1"], ECCurve.NamedCurves.nistP521, CoordinateBytes: 66, "ES512"),
    ];

    /// <exception cref="FormatException">The key is malformed, weak or of an unsupported type. The message says which.</exception>
    public static PublicKey Read(JsonElement jwk)
    {
        var type = RequireText(jwk, "kty");
        try
        {
            return type.ToUpperInvariant() switch
            {
                "RSA" => CreateRsaKey(UsesCertificate(jwk, "n") ? ReadRsaCertificate(jwk) : ReadRsaParameters(jwk)),
                "EC" => CreateCurveKey(UsesCertificate(jwk, "x") ? ReadCurveCertificate(jwk) : ReadCurveParameters(jwk)),
                "OKP" => ReadEdwardsKey(jwk),
                _ => throw new FormatException($"its `kty` {SafeText.Quote(type)} is not `RSA`, `EC` or `OKP`"),
            };
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or NotSupportedException)
        {
            throw InvalidKey();
        }
    }

    private static RSAParameters ReadRsaParameters(JsonElement jwk) =>
        new() { Modulus = ReadNumber(jwk, "n"), Exponent = ReadNumber(jwk, "e") };

    private static RSAParameters ReadRsaCertificate(JsonElement jwk)
    {
        using var certificate = ReadCertificate(jwk);
        using var key = certificate.GetRSAPublicKey() ?? throw InvalidKey();
        return key.ExportParameters(includePrivateParameters: false);
    }

    private static PublicKey CreateRsaKey(RSAParameters parameters)
    {
        var bits = new BigInteger(parameters.Modulus, isUnsigned: true, isBigEndian: true).GetBitLength();
        if (bits is < MinRsaBits or > MaxRsaBits)
        {
            throw new FormatException($"it has {bits} bits, and an RSA key needs 2048 to {MaxRsaBits}");
        }

        // With an exponent of 1, anyone can sign.
        var exponent = new BigInteger(parameters.Exponent, isUnsigned: true, isBigEndian: true);
        if (exponent.IsOne || exponent.IsEven)
        {
            throw new FormatException("its exponent is 1 or even");
        }

        return new PublicKey(new RsaSecurityKey(RSA.Create(parameters)), SignatureAlgorithms.Rsa);
    }

    private static ECParameters ReadCurveParameters(JsonElement jwk)
    {
        var name = RequireText(jwk, "crv");
        var curve = Array.Find(NistCurves, known => known.Names.Contains(name, StringComparer.OrdinalIgnoreCase))
            ?? throw UnsupportedCurve(name);
        var point = new ECPoint { X = ReadCoordinate(jwk, "x", curve), Y = ReadCoordinate(jwk, "y", curve) };
        return new ECParameters { Curve = curve.Curve, Q = point };
    }

    private static ECParameters ReadCurveCertificate(JsonElement jwk)
    {
        using var certificate = ReadCertificate(jwk);
        using var key = certificate.GetECDsaPublicKey() ?? throw InvalidKey();
        return key.ExportParameters(includePrivateParameters: false);
    }

    private static PublicKey CreateCurveKey(ECParameters parameters)
    {
        var oid = parameters.Curve.Oid?.Value ?? "unnamed";
        var curve = Array.Find(NistCurves, known => known.Curve.Oid.Value == oid) ?? throw UnsupportedCurve(oid);
        return new PublicKey(new ECDsaSecurityKey(ECDsa.Create(parameters)), [curve.Algorithm]);
    }

    private static PublicKey ReadEdwardsKey(JsonElement jwk)
    {
        var curve = RequireText(jwk, "crv");
        return curve.ToUpperInvariant() switch
        {
            "ED25519" => CreateEdwardsKey(EdDsaSecurityKey.ForEd25519(ReadBytes(jwk, "x")), "Ed25519"),
            "ED448" => CreateEdwardsKey(EdDsaSecurityKey.ForEd448(ReadBytes(jwk, "x")), "Ed448"),
            _ => throw UnsupportedCurve(curve),
        };
    }

    private static PublicKey CreateEdwardsKey(EdDsaSecurityKey? key, string algorithm) =>
        new(key ?? throw InvalidKey(), [SignatureAlgorithms.EdDsa, algorithm]);

    private static bool UsesCertificate(JsonElement jwk, string parameter) =>
        string.IsNullOrEmpty(jwk.String(parameter)) && FindLeafCertificate(jwk) is not null;

    // `x5c` is a chain that starts with the leaf. Some issuers write the leaf alone, as a string.
    private static string? FindLeafCertificate(JsonElement jwk)
    {
        var chain = new Value(jwk)["x5c"];
        var leaf = chain.Json.ValueKind == JsonValueKind.Array ? new Value(chain.Json.EnumerateArray().FirstOrDefault()) : chain;
        return leaf.Scalar;
    }

    // The certificate only carries the key. Trust comes from the JWKS, so its dates and chain are not checked.
    private static X509Certificate2 ReadCertificate(JsonElement jwk)
    {
        try
        {
            return X509CertificateLoader.LoadCertificate(DecodeBase64(FindLeafCertificate(jwk)!));
        }
        catch (Exception error) when (error is FormatException or CryptographicException)
        {
            throw new FormatException("its `x5c` is not a certificate");
        }
    }

    // Some issuers drop a coordinate's leading zeros.
    private static byte[] ReadCoordinate(JsonElement jwk, string member, NistCurve curve)
    {
        var number = ReadNumber(jwk, member);
        if (number.Length > curve.CoordinateBytes)
        {
            throw InvalidKey();
        }

        var padded = new byte[curve.CoordinateBytes];
        number.CopyTo(padded, padded.Length - number.Length);
        return padded;
    }

    // Some issuers add a sign byte.
    private static byte[] ReadNumber(JsonElement jwk, string member) => ReadBytes(jwk, member).AsSpan().TrimStart((byte)0).ToArray();

    private static byte[] ReadBytes(JsonElement jwk, string member)
    {
        var text = RequireText(jwk, member);
        try
        {
            return DecodeBase64(text);
        }
        catch (FormatException)
        {
            throw new FormatException($"its `{member}` is not base64url");
        }
    }

    // Accepts either alphabet, with or without padding and line breaks.
    private static byte[] DecodeBase64(string text) => Base64Url.DecodeFromChars(text.Replace('+', '-').Replace('/', '_'));

    private static string RequireText(JsonElement jwk, string member) =>
        jwk.String(member) is { Length: > 0 } text ? text : throw new FormatException($"it has no `{member}`");

    private static FormatException InvalidKey() => new("it is not a valid public key of its type");

    private static FormatException UnsupportedCurve(string name) => new($"its curve {SafeText.Quote(name)} is not supported");

    private sealed record NistCurve(string[] Names, ECCurve Curve, int CoordinateBytes, string Algorithm);
}
