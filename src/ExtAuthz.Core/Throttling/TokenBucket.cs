namespace ExtAuthz.Core.Throttling;

/// <summary>One throttle's tokens in this process. Not thread-safe.</summary>
internal sealed class TokenBucket(Throttle throttle, TimeProvider clock)
{
    // Refills add up in floating point, and may fall this much short of a whole token.
    private const double RoundingError = 1e-9;

    private double _tokens = throttle.Capacity;
    private long _refilledAt = clock.GetTimestamp();

    public bool HasToken()
    {
        Refill();
        return _tokens >= 1 - RoundingError;
    }

    public bool IsFull()
    {
        Refill();
        return _tokens >= throttle.Capacity;
    }

    public void Take() => _tokens--;

    private void Refill()
    {
        var now = clock.GetTimestamp();
        var gained = Math.Max(0, now - _refilledAt) * throttle.Rate / clock.TimestampFrequency;
        _tokens = Math.Min(throttle.Capacity, _tokens + gained);
        _refilledAt = now;
    }
}
