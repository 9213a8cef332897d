using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Core.Authorizers.Introspection;

/// <summary>One authorizer's results, by the whole token. A failure of the endpoint is never kept.</summary>
internal sealed class IntrospectionCache(TimeSpan resultTtl, TimeProvider clock)
{
    public const int MaxAcceptedBytes = 16_000_000;
    public const int MaxRejectedBytes = 2_000_000;

    // Short, since an issuer with replicas may not know a new token at once.
    public static readonly TimeSpan MaxRejectedTtl = TimeSpan.FromSeconds(5);

    // Kept apart, so that a flood of bad tokens cannot evict the good ones.
    private readonly BoundedCache<BearerToken, CacheEntry> _accepted = new(MaxAcceptedBytes, WholeTokenComparer.Instance);
    private readonly BoundedCache<BearerToken, CacheEntry> _rejected = new(MaxRejectedBytes, WholeTokenComparer.Instance);

    public AuthorizerResult? Find(BearerToken token) => FindFresh(_accepted, token) ?? FindFresh(_rejected, token);

    /// <param name="token">Must own its bytes.</param>
    /// <param name="result">What the answer came to.</param>
    /// <param name="answerBytes">The answer's size on the wire.</param>
    /// <param name="askedAt">When the call began. The token may have been revoked at any time since.</param>
    public void Add(BearerToken token, AuthorizerResult result, int answerBytes, long askedAt)
    {
        if (resultTtl == TimeSpan.Zero || result.Denial?.Reason == Reason.IntrospectionUnavailable)
        {
            return;
        }

        if (result.Identity is { } identity)
        {
            // An estimate for the token, the parsed answer and the strings made from it.
            var size = token.Bytes.Length + (answerBytes * 4) + 400;
            _accepted.Add(token, new CacheEntry(result, askedAt, resultTtl, identity.ExpiresAt), size);
        }
        else
        {
            var ttl = resultTtl < MaxRejectedTtl ? resultTtl : MaxRejectedTtl;
            var size = token.Bytes.Length + (result.Denial!.Detail.Length * sizeof(char)) + 200;
            _rejected.Add(token, new CacheEntry(result, askedAt, ttl, double.PositiveInfinity), size);
        }
    }

    private AuthorizerResult? FindFresh(BoundedCache<BearerToken, CacheEntry> cache, BearerToken token)
    {
        if (!cache.TryGet(token, out var entry) || clock.GetElapsedTime(entry.AskedAt) >= entry.Ttl)
        {
            return null;
        }

        // An issuer may extend a token's life, so past `exp` it is asked again.
        return clock.GetUtcNow().ToUnixTimeMilliseconds() / 1000.0 < entry.ExpiresAt ? entry.Result : null;
    }

    private sealed record CacheEntry(AuthorizerResult Result, long AskedAt, TimeSpan Ttl, double ExpiresAt);
}
