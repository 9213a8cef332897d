using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Keys;

/// <summary>The keys of one JWKS. Several may share a <c>kid</c>.</summary>
internal sealed class KeySet(VerificationKey[] usable)
{
    public const int MaxKeys = 1000;

    private readonly Dictionary<string, VerificationKey[]> _keysById =
        usable.GroupBy(key => key.Id).ToDictionary(group => group.Key, group => group.ToArray());

    public IReadOnlyList<VerificationKey> Usable => usable;

    /// <summary>Reads each key on its own, so that a broken one does not affect the others.</summary>
    /// <param name="utf8">The JWKS.</param>
    /// <param name="previous">An unchanged key stays the same object, so that its cached tokens stay valid.</param>
    /// <exception cref="FormatException">It is not a JWKS, or lists no key at all.</exception>
    public static KeySet Parse(ReadOnlySpan<byte> utf8, KeySet? previous = null)
    {
        var entries = ReadEntries(utf8).Where(HasTypeAndId).ToList();

        // A list of unusable keys is no error: the issuer has still withdrawn the old ones.
        if (entries.Count == 0)
        {
            throw new FormatException("lists no key with a `kty` and a `kid`");
        }

        if (entries.Count > MaxKeys)
        {
            throw new FormatException($"lists more than {MaxKeys} keys");
        }

        var keys = entries.Select(jwk => previous?.FindUnchanged(jwk) ?? JwkReader.Read(jwk));
        return new KeySet([.. keys.OfType<VerificationKey>()]);
    }

    public VerificationKey[] WithId(string keyId) => _keysById.GetValueOrDefault(keyId, []);

    private static JsonElement.ArrayEnumerator ReadEntries(ReadOnlySpan<byte> utf8)
    {
        if (JsonText.TryParseObject(utf8, out var jwks) && jwks.TryGetProperty("keys", out var keys) && keys.ValueKind == JsonValueKind.Array)
        {
            return keys.EnumerateArray();
        }

        throw new FormatException("is not a JSON object with `keys`");
    }

    private static bool HasTypeAndId(JsonElement jwk) => jwk.String("kty") is not null && jwk.String("kid") is not null;

    private VerificationKey? FindUnchanged(JsonElement jwk)
    {
        var text = jwk.GetRawText();
        return Array.Find(WithId(jwk.String("kid")!), key => key.JwkText == text);
    }
}
