using System.Buffers.Text;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Core.Keys;

/// <summary>One key of a JWKS, and the algorithms that it may be used with.</summary>
internal sealed class VerificationKey
{
    public static readonly string[] AllAlgorithms = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"];

    private const int MinRsaBits = 2048;
    private const int MaxRsaBits = 8192;

    private readonly Dictionary<string, Lazy<SignatureProvider>> _verifiers;
    private volatile bool _isWithdrawn;

    private VerificationKey(string id, string text, SecurityKey key, IEnumerable<string> algorithms)
    {
        (Id, Text) = (id, text);
        _verifiers = algorithms.ToDictionary(
            name => name,
            name => new Lazy<SignatureProvider>(() => new AsymmetricSignatureProvider(key, name, willCreateSignatures: false)));
    }

    public string Id { get; }

    /// <summary>The key as published.</summary>
    public string Text { get; }

    /// <summary>Set once the issuer no longer lists it. Cached tokens look here.</summary>
    public bool IsWithdrawn { get => _isWithdrawn; set => _isWithdrawn = value; }

    /// <summary>Null for a key that is broken, weak, of another kind or not for signatures.</summary>
    public static VerificationKey? Read(JsonElement json)
    {
        if (json.String("kid") is not { } id || !Permits(json, "use", "sig") || !Permits(json, "key_ops", "verify"))
        {
            return null;
        }

        try
        {
            var (key, algorithms) = json.String("kty") switch
            {
                "RSA" => ReadRsa(json),
                "EC" => ReadCurve(json),
                _ => (null, []),
            };
            algorithms = Array.FindAll(algorithms, name => Permits(json, "alg", name));
            return key is null || algorithms.Length == 0 ? null : new VerificationKey(id, json.GetRawText(), key, algorithms);
        }
        catch (Exception error) when (error is FormatException or CryptographicException or ArgumentException)
        {
            return null;
        }
    }

    public bool Takes(string algorithm) => _verifiers.ContainsKey(algorithm);

    public bool Verifies(string algorithm, byte[] token, int signedLength, byte[] signature)
    {
        try
        {
            // The library throws for an empty signature.
            return signature.Length > 0 && _verifiers.TryGetValue(algorithm, out var verifier)
                && verifier.Value.Verify(token, 0, signedLength, signature, 0, signature.Length);
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    // A member that is absent restricts nothing.
    private static bool Permits(JsonElement json, string member, string value) =>
        !json.TryGetProperty(member, out var given) || Covers(given, value);

    private static bool Covers(JsonElement given, string value) => given.ValueKind switch
    {
        JsonValueKind.Null => true,
        JsonValueKind.String => given.ValueEquals(value),
        JsonValueKind.Array => given.EnumerateArray().Any(each => each.ValueKind == JsonValueKind.String && each.ValueEquals(value)),
        _ => false,
    };

    private static (SecurityKey?, string[]) ReadRsa(JsonElement json)
    {
        // Some issuers write the modulus with a sign byte.
        var rsa = json.String("n") is null
            ? FromCertificate(json)
            : RSA.Create(new RSAParameters { Modulus = Unsigned(Bytes(json, "n")), Exponent = Unsigned(Bytes(json, "e")) });
        return rsa is { KeySize: >= MinRsaBits and <= MaxRsaBits } ? (new RsaSecurityKey(rsa), AllAlgorithms[..6]) : (null, []);
    }

    private static RSA? FromCertificate(JsonElement json)
    {
        if (!json.TryGetProperty("x5c", out var chain) || chain.ValueKind != JsonValueKind.Array
            || chain.EnumerateArray().FirstOrDefault() is not { ValueKind: JsonValueKind.String } leaf)
        {
            return null;
        }

        using var certificate = X509CertificateLoader.LoadCertificate(leaf.GetBytesFromBase64());
        return certificate.GetRSAPublicKey();
    }

    private static (SecurityKey?, string[]) ReadCurve(JsonElement json)
    {
        var (curve, algorithm, size) = json.String("crv") switch
        {
            "P-256" => (ECCurve.NamedCurves.nistP256, "ES256", 32),
            "P-384" => (ECCurve.NamedCurves.nistP384, "ES384", 48),
            "P-521" => (ECCurve.NamedCurves.nistP521, "ES512", 66),
            _ => throw new FormatException(),
        };
        var point = new ECPoint { X = Coordinate(json, "x", size), Y = Coordinate(json, "y", size) };
        return (new ECDsaSecurityKey(ECDsa.Create(new ECParameters { Curve = curve, Q = point })), [algorithm]);
    }

    private static byte[] Coordinate(JsonElement json, string member, int size) =>
        Unsigned(Bytes(json, member)) is var number && number.Length <= size
            ? [.. new byte[size - number.Length], .. number]
            : throw new FormatException();

    private static byte[] Unsigned(byte[] number) =>
        number.AsSpan().TrimStart((byte)0) is [_, ..] digits ? digits.ToArray() : throw new FormatException();

    // Some issuers use plain base64.
    private static byte[] Bytes(JsonElement json, string member) =>
        Base64Url.DecodeFromChars((json.String(member) ?? "").Replace('+', '-').Replace('/', '_'));
}
