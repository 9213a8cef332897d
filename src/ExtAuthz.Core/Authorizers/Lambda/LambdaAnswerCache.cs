using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>The stage and the values of the identity sources. One entry serves every route, as in API Gateway.</summary>
internal readonly record struct LambdaCacheKey(string Stage, ReadOnlyMemory<byte> Sources)
{
    public bool Equals(LambdaCacheKey other) => Stage == other.Stage && Sources.Span.SequenceEqual(other.Sources.Span);

    // Hashes every byte with this process's own seed, since a client chooses the keys of cached denials.
    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(Sources.Span);
        return hash.ToHashCode();
    }
}

/// <summary>A function's answers, kept for its <c>resultTtl</c>.</summary>
internal sealed class LambdaAnswerCache(TimeSpan ttl, TimeProvider clock)
{
    public const int AllowBytes = 16_000_000;
    public const int DenialBytes = 2_000_000;

    // Kept apart, so that a flood of bad credentials cannot evict the good ones.
    private readonly BoundedCache<LambdaCacheKey, CachedAnswer> _allows = new(AllowBytes);
    private readonly BoundedCache<LambdaCacheKey, CachedAnswer> _denials = new(DenialBytes);

    public LambdaAnswer? Find(LambdaCacheKey key) => FindFresh(_allows, key) ?? FindFresh(_denials, key);

    /// <param name="key">Must own its bytes.</param>
    /// <param name="answer">The function's answer.</param>
    /// <param name="answerBytes">Its size on the wire.</param>
    /// <param name="request">The request that the function was asked about.</param>
    public void Add(LambdaCacheKey key, LambdaAnswer answer, int answerBytes, PolicyRequest request)
    {
        var size = key.Sources.Length + (answerBytes * 3) + (answer.Identity?.Policy?.Bytes ?? 0) + 300;
        var cache = Allows(answer, request) ? _allows : _denials;
        cache.Add(key, new CachedAnswer(answer, clock.GetTimestamp()), size);
    }

    private static bool Allows(LambdaAnswer answer, PolicyRequest request)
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

    private LambdaAnswer? FindFresh(BoundedCache<LambdaCacheKey, CachedAnswer> cache, LambdaCacheKey key) =>
        cache.TryGet(key, out var entry) && clock.GetElapsedTime(entry.CachedAt) < ttl ? entry.Answer : null;

    private sealed record CachedAnswer(LambdaAnswer Answer, long CachedAt);
}
