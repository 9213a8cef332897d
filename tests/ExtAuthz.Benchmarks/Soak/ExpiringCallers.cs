using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>Callers whose tokens are used until they are cached, and again after they have expired.</summary>
internal sealed class ExpiringCallers(Issuer issuer)
{
    // Longer than a check may wait for its answer, and shorter than the caches keep a result.
    private const int LifetimeSeconds = 25;

    private readonly Queue<(Caller Caller, DateTime IssuedAt)> _waiting = [];
    private (Caller Caller, DateTime IssuedAt) _newest;
    private Caller _expired = issuer.NewCaller(Algorithm.ES256, expired: true);

    public Caller Valid()
    {
        if (DateTime.UtcNow > _newest.IssuedAt.AddSeconds(1))
        {
            var caller = issuer.NewCaller(Algorithm.ES256, lifetimeSeconds: LifetimeSeconds);
            _newest = (caller, DateTime.UtcNow);
            _waiting.Enqueue(_newest);
        }

        return _newest.Caller;
    }

    /// <summary>The one that expired last.</summary>
    public Caller Expired()
    {
        while (_waiting.TryPeek(out var oldest) && DateTime.UtcNow > oldest.IssuedAt.AddSeconds(LifetimeSeconds))
        {
            _expired = _waiting.Dequeue().Caller;
        }

        return _expired;
    }
}
