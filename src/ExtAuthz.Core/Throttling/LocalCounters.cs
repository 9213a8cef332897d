using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Throttling;

/// <summary>
/// The counters of one process. They outlive reloads. A counter is created by its first request, and evicted once its bucket is
/// full or its period has ended. Only the config names counters, so clients cannot invent new ones.
/// </summary>
internal sealed class LocalCounters(TimeProvider clock) : ICounters
{
    private const int MinCountToEvict = 1_000;

    // One lock makes taking from several limits atomic.
    private readonly Lock _lock = new();
    private readonly Dictionary<ThrottleLimit, TokenBucket> _buckets = [];
    private readonly Dictionary<(string Name, QuotaPeriod Period), QuotaCounter> _quotas = [];
    private readonly HashSet<QuotaCounter> _unreported = [];
    private int _countToEvict = MinCountToEvict;

    public bool IsShared => false;

    /// <summary>The number of buckets and quota counts in memory.</summary>
    public int Count => _buckets.Count + _quotas.Count;

    public ValueTask<Limit?> TakeAsync(ThrottleLimit[] throttles, QuotaLimit? quota, ICaller? caller = null) => new(Take(throttles, quota));

    /// <inheritdoc cref="ICounters.TakeAsync"/>
    public Limit? Take(ReadOnlySpan<ThrottleLimit> throttles, QuotaLimit? quota)
    {
        lock (_lock)
        {
            EvictIdleCounters();
            foreach (var throttle in throttles)
            {
                if (!BucketOf(throttle).HasToken())
                {
                    return throttle;
                }
            }

            if (quota is not null && !TryTakeQuota(quota))
            {
                return quota;
            }

            foreach (var throttle in throttles)
            {
                _buckets[throttle].Take();
            }

            return null;
        }
    }

    public void Clear()
    {
        lock (_lock)
        {
            _buckets.Clear();
            _quotas.Clear();
            _unreported.Clear();
        }
    }

    public QuotaReport Report(QuotaLimit quota)
    {
        lock (_lock)
        {
            EvictIdleCounters();
            return CounterOf(quota).Report();
        }
    }

    /// <summary>Every quota that has been used in its current period.</summary>
    public List<QuotaReport> ReportAll()
    {
        lock (_lock)
        {
            return ReportsOf(_quotas.Values);
        }
    }

    /// <summary>The quotas with requests that Redis has not confirmed.</summary>
    public List<QuotaReport> ReportPending()
    {
        lock (_lock)
        {
            _unreported.RemoveWhere(counter => counter.Unreported == 0);
            return ReportsOf(_unreported);
        }
    }

    /// <summary>Records Redis's count of a quota, from which this process continues if Redis fails.</summary>
    public void Observe(QuotaReport report, SharedCount answer, bool wasAdmitted)
    {
        lock (_lock)
        {
            if (_quotas.TryGetValue(KeyOf(report.Limit), out var counter))
            {
                counter.Observe(report, answer, wasAdmitted);
                TrackUnreported(counter);
            }
        }
    }

    private static (string, QuotaPeriod) KeyOf(QuotaLimit limit) => (limit.Name, limit.Quota.Period);

    private bool TryTakeQuota(QuotaLimit quota)
    {
        var counter = CounterOf(quota);
        if (counter.Used >= quota.Quota.Limit)
        {
            return false;
        }

        counter.Take();
        TrackUnreported(counter);
        return true;
    }

    private void TrackUnreported(QuotaCounter counter)
    {
        if (counter.Unreported > 0)
        {
            _unreported.Add(counter);
        }
    }

    private TokenBucket BucketOf(ThrottleLimit limit)
    {
        if (!_buckets.TryGetValue(limit, out var bucket))
        {
            bucket = new TokenBucket(limit.Throttle, clock);
            _buckets.Add(limit, bucket);
        }

        return bucket;
    }

    private QuotaCounter CounterOf(QuotaLimit limit)
    {
        if (!_quotas.TryGetValue(KeyOf(limit), out var counter))
        {
            counter = new QuotaCounter(limit);
            _quotas.Add(KeyOf(limit), counter);
        }

        counter.Limit = limit;
        counter.AdvanceTo(clock.GetUtcNow());
        return counter;
    }

    private List<QuotaReport> ReportsOf(IEnumerable<QuotaCounter> counters)
    {
        var now = clock.GetUtcNow();
        List<QuotaReport> reports = [];
        foreach (var counter in counters)
        {
            counter.AdvanceTo(now);
            if (counter.Used > 0)
            {
                reports.Add(counter.Report());
            }
        }

        return reports;
    }

    // It runs only when the number of counters has doubled, so its cost per request is constant.
    private void EvictIdleCounters()
    {
        if (Count < _countToEvict)
        {
            return;
        }

        foreach (var (limit, bucket) in _buckets)
        {
            if (bucket.IsFull())
            {
                _buckets.Remove(limit);
            }
        }

        var now = clock.GetUtcNow();
        foreach (var (key, counter) in _quotas)
        {
            if (counter.HasExpired(now))
            {
                _quotas.Remove(key);
                _unreported.Remove(counter);
            }
        }

        _countToEvict = Math.Max(MinCountToEvict, Count * 2);
    }
}
