using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>
/// Saves a repeated token its signature check. Only valid tokens are added, so a flood of bad ones evicts nothing.
/// Parsed tokens are kept until the cache is full. From then on a new token is kept only as a digest, and is parsed on each use.
/// </summary>
internal sealed class VerifiedTokenCache(TimeProvider clock)
{
    private const int MaxBytes = 16_000_000;

    // Only a full garbage collection frees an evicted entry, and it stalls every check. At this rate those are rare.
    private static readonly Throttle Evictions = new(Rate: 100, Burst: 100);

    private readonly BoundedCache<BearerToken, Entry> _entries = new(MaxBytes);
    private readonly Lazy<VerifiedSignatures> _signatures = new();
    private readonly TokenBucket _evictions = new(Evictions, clock);
    private readonly Lock _evictionsLock = new();

    /// <summary>Null if the token is not cached as a parsed one, or its key is no longer trusted.</summary>
    public JwtIdentity? FindIdentity(BearerToken token)
    {
        if (!_entries.TryGet(KeyOf(token.Bytes), out var entry))
        {
            return null;
        }

        var isKeyTrusted = !entry.SigningKey.IsWithdrawn && entry.KeySource.Keys is not null;
        var hasValidPadding = Base64UrlPadding.IsAbsentOrExactly(token.Bytes.Span, entry.PermittedPadding);
        return isKeyTrusted && hasValidPadding ? entry.Identity : null;
    }

    /// <summary>The key that has verified this very token before, if the source still has that key.</summary>
    public VerificationKey? FindSigningKey(UnverifiedJwt token, IKeySource keySource)
    {
        if (!_signatures.IsValueCreated || token.KeyId is not { } keyId || keySource.Keys is not { } keys)
        {
            return null;
        }

        foreach (var key in keys.WithId(keyId))
        {
            if (_signatures.Value.Contains(token.Digest, key))
            {
                return key;
            }
        }

        return null;
    }

    public void Add(UnverifiedJwt token, JwtIdentity identity, IKeySource keySource, VerificationKey signingKey, bool wasVerifiedBefore)
    {
        // An estimate for the token, its parsed claims, and the strings made from them.
        var size = token.Bytes.Length + (token.SignedLength * 3) + 400;
        if (_entries.HasRoomFor(size) || (wasVerifiedBefore && MayEvict()))
        {
            _entries.Add(KeyOf(token.Bytes), new Entry(identity, keySource, signingKey, token.PermittedPadding), size);
        }
        else if (!wasVerifiedBefore)
        {
            _signatures.Value.Add(token.Digest, signingKey);
        }
    }

    // A client can add or remove the signature's padding, so both spellings share one entry.
    private static BearerToken KeyOf(ReadOnlyMemory<byte> token) => new(token.TrimEnd(Base64UrlPadding.Character));

    private bool MayEvict()
    {
        lock (_evictionsLock)
        {
            if (!_evictions.HasToken())
            {
                return false;
            }

            _evictions.Take();
            return true;
        }
    }

    private sealed record Entry(JwtIdentity Identity, IKeySource KeySource, VerificationKey SigningKey, int PermittedPadding);
}
