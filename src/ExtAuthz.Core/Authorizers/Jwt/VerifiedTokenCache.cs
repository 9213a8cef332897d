using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Saves a repeated token its signature check. Only valid tokens are added, so a flood of bad ones evicts nothing.</summary>
internal sealed class VerifiedTokenCache
{
    private const int MaxBytes = 16_000_000;

    private readonly BoundedCache<BearerToken, Entry> _entries = new(MaxBytes);

    /// <summary>Null if the token is not cached, or its key is no longer trusted.</summary>
    public JwtIdentity? Find(BearerToken token)
    {
        if (!_entries.TryGet(KeyOf(token.Bytes), out var entry))
        {
            return null;
        }

        var isKeyTrusted = !entry.SigningKey.IsWithdrawn && entry.KeySource.Keys is not null;
        var hasValidPadding = Base64UrlPadding.IsAbsentOrExactly(token.Bytes.Span, entry.PermittedPadding);
        return isKeyTrusted && hasValidPadding ? entry.Identity : null;
    }

    public void Add(UnverifiedJwt token, JwtIdentity identity, IKeySource keySource, VerificationKey signingKey)
    {
        // An estimate for the token, its parsed claims, and the strings made from them.
        var size = token.Bytes.Length + (token.SignedLength * 3) + 400;
        _entries.Add(KeyOf(token.Bytes), new Entry(identity, keySource, signingKey, token.PermittedPadding), size);
    }

    // A client can add or remove the signature's padding, so both spellings share one entry.
    private static BearerToken KeyOf(ReadOnlyMemory<byte> token) => new(token.TrimEnd(Base64UrlPadding.Character));

    private sealed record Entry(JwtIdentity Identity, IKeySource KeySource, VerificationKey SigningKey, int PermittedPadding);
}
