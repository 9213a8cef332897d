using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Keys;

/// <summary>The usable keys of one JWKS. Several may share a <c>kid</c>.</summary>
internal sealed class KeySet(VerificationKey[] keys)
{
    public const int MaxKeys = 1000;

    private readonly Dictionary<string, VerificationKey[]> _byId =
        keys.GroupBy(key => key.Id).ToDictionary(same => same.Key, same => same.ToArray());

    public IReadOnlyList<VerificationKey> All => keys;

    public VerificationKey[] this[string id] => _byId.GetValueOrDefault(id, []);

    /// <summary>
    /// Reads key by key, so that one odd key spoils no other. A key that <paramref name="previous"/> has stays the same object.
    /// </summary>
    /// <exception cref="FormatException">It is no JWKS, or lists no key at all.</exception>
    public static KeySet Parse(ReadOnlySpan<byte> utf8, KeySet? previous = null)
    {
        if (!JsonText.TryParseObject(utf8, out var json)
            || !json.TryGetProperty("keys", out var list)
            || list.ValueKind != JsonValueKind.Array)
        {
            throw new FormatException("is not a JSON object with `keys`");
        }

        // An issuer that lists only keys which are of no use here has still withdrawn the others.
        var listed = list.EnumerateArray().Where(key => key.String("kty") is not null && key.String("kid") is not null).ToList();
        return listed.Count switch
        {
            0 => throw new FormatException("lists no key with a `kty` and a `kid`"),
            > MaxKeys => throw new FormatException($"lists more than {MaxKeys} keys"),
            _ => new KeySet([.. listed.Select(key => previous?.Find(key) ?? VerificationKey.Read(key)).OfType<VerificationKey>()]),
        };
    }

    private VerificationKey? Find(JsonElement json) => Array.Find(this[json.String("kid")!], key => key.Text == json.GetRawText());
}
