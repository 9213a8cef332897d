using System.Security.Cryptography;
using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Keys;

/// <summary>Reads one JSON Web Key (RFC 7517), and applies its <c>use</c>, <c>key_ops</c> and <c>alg</c>.</summary>
internal static class JwkReader
{
    /// <summary>Null for a key that is broken, weak, of an unsupported type or not for signatures.</summary>
    public static VerificationKey? Read(JsonElement jwk)
    {
        if (jwk.String("kid") is not { } id || !Permits(jwk, "use", "sig") || !Permits(jwk, "key_ops", "verify"))
        {
            return null;
        }

        try
        {
            var publicKey = PublicKeyReader.Read(jwk);
            var algorithms = Array.FindAll(publicKey.Algorithms, algorithm => Permits(jwk, "alg", algorithm));
            return algorithms.Length == 0 ? null : new VerificationKey(id, jwk.GetRawText(), publicKey.Key, algorithms);
        }
        catch (Exception error) when (error is FormatException or CryptographicException or ArgumentException)
        {
            return null;
        }
    }

    // An absent member restricts nothing.
    private static bool Permits(JsonElement jwk, string member, string value)
    {
        if (!jwk.TryGetProperty(member, out var permitted) || permitted.ValueKind == JsonValueKind.Null)
        {
            return true;
        }

        if (permitted.ValueKind == JsonValueKind.Array)
        {
            return permitted.EnumerateArray().Any(item => IsText(item, value));
        }

        return IsText(permitted, value);
    }

    private static bool IsText(JsonElement json, string text) => json.ValueKind == JsonValueKind.String && json.ValueEquals(text);
}
