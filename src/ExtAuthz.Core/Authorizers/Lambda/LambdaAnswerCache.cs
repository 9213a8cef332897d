using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>A function's answers, cached for its <c>resultTtl</c>.</summary>
internal sealed class LambdaAnswerCache(TimeSpan ttl, TimeProvider clock)
{
    public const int MaxAllowBytes = 16_000_000;
    public const int MaxDenialBytes = 2_000_000;

    // A parsed answer takes about three times its size on the wire, plus a few fixed objects.
    private const int BytesPerResponseByte = 3;
    private const int BytesPerAnswer = 300;

    // Two caches, so that a flood of bad credentials cannot evict the good ones.
    private readonly BoundedCache<LambdaCacheKey, CachedAnswer> _allows = new(MaxAllowBytes);
    private readonly BoundedCache<LambdaCacheKey, CachedAnswer> _denials = new(MaxDenialBytes);

    public LambdaAnswer? Find(LambdaCacheKey key) => FindUnexpired(_allows, key) ?? FindUnexpired(_denials, key);

    /// <param name="key">Must own its bytes.</param>
    /// <param name="answer">The function's answer.</param>
    /// <param name="request">The request that caused the call. It decides whether a policy counts as an allow or a denial.</param>
    public void Add(LambdaCacheKey key, LambdaAnswer answer, PolicyRequest request)
    {
        var policyBytes = answer.Identity?.Policy?.Bytes ?? 0;
        var bytes = key.IdentityValues.Length + (answer.ResponseBytes * BytesPerResponseByte) + policyBytes + BytesPerAnswer;
        var cache = IsAllow(answer, request) ? _allows : _denials;
        cache.Add(key, new CachedAnswer(answer, clock.GetTimestamp()), bytes);
    }

    private static bool IsAllow(LambdaAnswer answer, PolicyRequest request)
    {
        if (answer.Identity?.Policy is not { } policy)
        {
            return answer.Identity is not null;
        }

        try
        {
            return policy.Evaluate(request) == PolicyVerdict.Allow;
        }
        catch (PolicyException)
        {
            return false;
        }
    }

    private LambdaAnswer? FindUnexpired(BoundedCache<LambdaCacheKey, CachedAnswer> cache, LambdaCacheKey key) =>
        cache.TryGet(key, out var entry) && clock.GetElapsedTime(entry.CachedAt) < ttl ? entry.Answer : null;

    private sealed record CachedAnswer(LambdaAnswer Answer, long CachedAt);
}
