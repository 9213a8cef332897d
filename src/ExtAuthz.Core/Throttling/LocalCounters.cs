namespace ExtAuthz.Core.Throttling;

/// <summary>The counters of one process. The config names them all, so clients cannot make them grow.</summary>
internal sealed class LocalCounters(TimeProvider clock) : ICounters
{
    /// <summary>Refills add up in floating point, and may fall this short of a whole token.</summary>
    public const double WholeToken = 1 - 1e-9;

    // One lock makes taking from several limits atomic. It is held for a lookup and a few sums.
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Counter> _counters = new(StringComparer.Ordinal);

    public bool IsShared => false;

    public ValueTask<int> TakeAsync(Limit[] limits) => new(Take(limits));

    public int Take(Limit[] limits)
    {
        lock (_gate)
        {
            for (var index = 0; index < limits.Length; index++)
            {
                if (!Find(limits[index]).HasRoom(clock))
                {
                    return index;
                }
            }

            foreach (var limit in limits)
            {
                _counters[limit.Key].Take();
            }

            return -1;
        }
    }

    /// <summary>Drops the counters of all other limits.</summary>
    public void Retain(IEnumerable<Limit> limits)
    {
        var kept = limits.Select(limit => limit.Key).ToHashSet(StringComparer.Ordinal);
        lock (_gate)
        {
            foreach (var key in _counters.Keys.Where(key => !kept.Contains(key)).ToList())
            {
                _counters.Remove(key);
            }
        }
    }

    /// <summary>What Redis should be told of a quota: the count last seen there, and the requests admitted without it since.</summary>
    public (long Seen, long Unreported) Report(Limit quota, DateOnly period)
    {
        lock (_gate)
        {
            return ((QuotaCounter)Find(quota)).Report(period);
        }
    }

    /// <summary>Notes Redis's count of a quota, from which this process goes on if Redis fails.</summary>
    public void Observe(Limit quota, DateOnly period, long used)
    {
        lock (_gate)
        {
            ((QuotaCounter)Find(quota)).Observe(period, used);
        }
    }

    private Counter Find(Limit limit)
    {
        if (!_counters.TryGetValue(limit.Key, out var counter))
        {
            counter = limit.Quota is { } quota ? new QuotaCounter(quota) : new Bucket(limit.Throttle!, clock.GetTimestamp());
            _counters[limit.Key] = counter;
        }

        return counter;
    }

    private abstract class Counter
    {
        public abstract bool HasRoom(TimeProvider clock);

        public abstract void Take();
    }

    private sealed class Bucket(Throttle throttle, long filledAt) : Counter
    {
        private double _tokens = throttle.Capacity;

        public override bool HasRoom(TimeProvider clock)
        {
            var now = clock.GetTimestamp();
            _tokens = Math.Min(throttle.Capacity, _tokens + (Math.Max(0, now - filledAt) * throttle.Rate / clock.TimestampFrequency));
            filledAt = now;
            return _tokens >= WholeToken;
        }

        public override void Take() => _tokens--;
    }

    private sealed class QuotaCounter(Quota quota) : Counter
    {
        private DateOnly _period;
        private long _seen;
        private long _unreported;

        public override bool HasRoom(TimeProvider clock)
        {
            Enter(quota.PeriodStart(clock.GetUtcNow()));
            return _seen + _unreported < quota.Limit;
        }

        public override void Take() => _unreported++;

        public (long Seen, long Unreported) Report(DateOnly period)
        {
            if (!Enter(period))
            {
                return default;
            }

            var report = (_seen, _unreported);
            (_seen, _unreported) = (_seen + _unreported, 0);
            return report;
        }

        public void Observe(DateOnly period, long used) => _seen = Enter(period) ? Math.Max(_seen, used) : _seen;

        // Periods only move forward, so a clock that is set back does not grant a quota again.
        private bool Enter(DateOnly period)
        {
            if (period > _period)
            {
                (_period, _seen, _unreported) = (period, 0, 0);
            }

            return period == _period;
        }
    }
}
