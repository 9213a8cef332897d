using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Keys;

/// <summary>Reads one JSON Web Key (RFC 7517), and applies its <c>use</c>, <c>key_ops</c> and <c>alg</c>.</summary>
internal static class JwkReader
{
    // Names that some generators write in a key's `alg`. A token's `alg` must be exact.
    private static readonly Dictionary<string, string[]> AlgorithmAliases = new(StringComparer.OrdinalIgnoreCase)
    {
        ["RSA"] = SignatureAlgorithms.Rsa,
        ["RSA256"] = ["RS256"],
        ["SHA256withRSA"] = ["RS256"],
        ["SHA384withRSA"] = ["RS384"],
        ["SHA512withRSA"] = ["RS512"],
        ["http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"] = ["RS256"],
        ["EC"] = ["ES256", "ES384", "ES512"],
        ["ES521"] = ["ES512"],
    };

    /// <exception cref="FormatException">The key cannot verify tokens. The message says why.</exception>
    public static VerificationKey Read(JsonElement jwk)
    {
        var id = ReadKeyId(jwk) ?? throw new FormatException("it has no `kid`");
        RequireAnyOf(jwk, "use", "sig", "signature");

        // Some generators copy the private key's `sign` to the public key.
        RequireAnyOf(jwk, "key_ops", "verify", "sign");
        var publicKey = PublicKeyReader.Read(jwk);
        return new VerificationKey(id, jwk.GetRawText(), publicKey.Key, PermittedAlgorithms(jwk, publicKey));
    }

    /// <summary>The <c>kid</c> of a key or of a token's header. Some issuers write a number.</summary>
    public static string? ReadKeyId(JsonElement json)
    {
        var id = new Value(json)["kid"];
        return id.Json.ValueKind is JsonValueKind.String or JsonValueKind.Number ? id.Scalar : null;
    }

    public static bool IsForEncryption(JsonElement jwk) => ReadRestriction(jwk, "use").Contains("enc");

    private static void RequireAnyOf(JsonElement jwk, string member, params string[] accepted)
    {
        var values = ReadRestriction(jwk, member);
        if (values.Length > 0 && !values.Intersect(accepted, StringComparer.OrdinalIgnoreCase).Any())
        {
            throw new FormatException($"its `{member}` is {SafeText.Quote(string.Join(", ", values))}, not `{accepted[0]}`");
        }
    }

    private static string[] PermittedAlgorithms(JsonElement jwk, PublicKey key)
    {
        var names = ReadRestriction(jwk, "alg");
        if (names.Length == 0)
        {
            return key.Algorithms;
        }

        var named = names.SelectMany(name => AlgorithmAliases.GetValueOrDefault(name, [name]));
        var permitted = key.Algorithms.Intersect(named, StringComparer.OrdinalIgnoreCase).ToArray();
        if (permitted.Length == 0)
        {
            throw new FormatException($"its `alg` {SafeText.Quote(string.Join(", ", names))} is not a signature algorithm for its type");
        }

        // An Edwards key has one algorithm under two names.
        return key.Key is EdDsaSecurityKey ? key.Algorithms : permitted;
    }

    /// <summary>Empty if the member restricts nothing. Many serializers write an unset member as null, "" or [].</summary>
    private static string[] ReadRestriction(JsonElement jwk, string member)
    {
        var value = new Value(jwk)[member];
        if (value.Json.ValueKind == JsonValueKind.Array)
        {
            return [.. value.Json.EnumerateArray().Select(item => new Value(item).Text ?? "null")];
        }

        return string.IsNullOrEmpty(value.Text) ? [] : [value.Text];
    }
}
