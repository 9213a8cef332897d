using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Keys;

/// <summary>The keys of one JWKS. Several may share a <c>kid</c>.</summary>
internal sealed class KeySet(IReadOnlyList<VerificationKey> usable, IReadOnlyList<SkippedKey> skipped)
{
    public const int MaxKeys = 1000;

    private readonly Dictionary<string, VerificationKey[]> _keysById =
        usable.GroupBy(key => key.Id).ToDictionary(group => group.Key, group => group.ToArray());

    public IReadOnlyList<VerificationKey> Usable => usable;

    public IReadOnlyList<SkippedKey> Skipped => skipped;

    /// <summary>Reads each key on its own, so that a broken one does not affect the others.</summary>
    /// <param name="utf8">The JWKS.</param>
    /// <param name="previous">An unchanged key stays the same object, so that its cached tokens stay valid.</param>
    /// <exception cref="FormatException">It is not a JWKS, or lists no key at all.</exception>
    public static KeySet Parse(ReadOnlySpan<byte> utf8, KeySet? previous = null)
    {
        var entries = ReadEntries(utf8);
        List<VerificationKey> usable = [];
        List<SkippedKey> skipped = [];
        foreach (var (index, jwk) in entries.Index())
        {
            try
            {
                usable.Add(previous?.FindUnchanged(jwk) ?? JwkReader.Read(jwk));
            }
            catch (FormatException error)
            {
                skipped.Add(new SkippedKey(JwkReader.ReadKeyId(jwk), index + 1, error.Message, JwkReader.IsForEncryption(jwk)));
            }
        }

        // A list of well-formed but unusable keys is no error: the issuer has still withdrawn the old ones.
        if (usable.Count == 0 && !entries.Exists(HasTypeAndId))
        {
            throw new FormatException("lists no key with a `kty` and a `kid`");
        }

        return new KeySet(usable, skipped);
    }

    public VerificationKey[] WithId(string keyId) => _keysById.GetValueOrDefault(keyId, []);

    private static List<JsonElement> ReadEntries(ReadOnlySpan<byte> utf8)
    {
        if (!JsonText.TryParseObject(utf8, out var jwks)
            || !jwks.TryGetProperty("keys", out var keys)
            || keys.ValueKind != JsonValueKind.Array)
        {
            throw new FormatException("is not a JSON object with `keys`");
        }

        var entries = keys.EnumerateArray().Where(entry => entry.ValueKind == JsonValueKind.Object).ToList();
        if (entries.Count > MaxKeys)
        {
            throw new FormatException($"lists more than {MaxKeys} keys");
        }

        return entries;
    }

    private static bool HasTypeAndId(JsonElement jwk) => jwk.String("kty") is not null && jwk.String("kid") is not null;

    private VerificationKey? FindUnchanged(JsonElement jwk)
    {
        var text = jwk.GetRawText();
        return JwkReader.ReadKeyId(jwk) is { } id ? Array.Find(WithId(id), key => key.JwkText == text) : null;
    }
}
