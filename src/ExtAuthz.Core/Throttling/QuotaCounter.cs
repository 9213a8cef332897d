namespace ExtAuthz.Core.Throttling;

/// <summary>One API key's usage in the current period, as far as this process knows it. Not thread-safe.</summary>
internal sealed class QuotaCounter(QuotaLimit limit)
{
    private DateOnly _periodStart;
    private SharedCount _lastSeen;
    private long _admitted;

    /// <summary>A reload may change the limit, but not the period, of a counter.</summary>
    public QuotaLimit Limit { get; set; } = limit;

    public long Used => _lastSeen.Total + Unreported;

    /// <summary>The requests that this process admitted and that Redis has not confirmed.</summary>
    public long Unreported => Math.Max(0, _admitted - _lastSeen.ByThisReplica);

    public bool HasExpired(DateTimeOffset now) => Limit.Quota.PeriodStart(now) > _periodStart;

    /// <summary>Periods only move forward, so a clock that is set back does not grant a quota again.</summary>
    public void AdvanceTo(DateTimeOffset now)
    {
        if (HasExpired(now))
        {
            _periodStart = Limit.Quota.PeriodStart(now);
            _lastSeen = default;
            _admitted = 0;
        }
    }

    public void Take() => _admitted++;

    public QuotaReport Report() => new(Limit, _periodStart, _lastSeen, _admitted);

    /// <summary>Records Redis's answer to a report. Answers to concurrent checks may be recorded in any order.</summary>
    public void Observe(QuotaReport report, SharedCount answer, bool wasAdmitted)
    {
        if (report.PeriodStart != _periodStart)
        {
            return;
        }

        if (wasAdmitted)
        {
            _admitted++;
        }

        // A late answer from before Redis lost its data must not bring the old epoch back.
        var isOutdated = answer.Epoch != _lastSeen.Epoch && report.LastSeen.Epoch != _lastSeen.Epoch;
        if (!isOutdated)
        {
            var total = Math.Max(_lastSeen.Total, answer.Total);
            var byThisReplica = Math.Max(_lastSeen.ByThisReplica, answer.ByThisReplica);
            _lastSeen = new SharedCount(answer.Epoch, total, byThisReplica);
        }
    }
}
