using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>The arguments of one call of <see cref="RedisScript"/>, in the order in which it reads them.</summary>
internal sealed class ScriptCall
{
    // A key outlives its use by this much, for replicas whose clocks are behind.
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestBucketTtl = TimeSpan.FromDays(366);

    // A share only keeps a call whose answer was lost from counting twice, so it need not last the whole period.
    private static readonly TimeSpan ShareTtl = TimeSpan.FromHours(1);

    // Lua's numbers are doubles, which hold integers exactly up to 2^53.
    private const long MaxNonce = 1L << 50;

    private readonly long _nonce = Random.Shared.NextInt64(1, MaxNonce);
    private readonly List<object> _keys = [];
    private readonly List<object> _values = [];
    private readonly DateTimeOffset _now;
    private int _buckets;
    private int _quotas;

    /// <param name="now">Fills buckets and sets when keys expire.</param>
    /// <param name="shouldTake">False only reports quotas.</param>
    public ScriptCall(DateTimeOffset now, bool shouldTake)
    {
        _now = now;
        _values.AddRange(now.ToUnixTimeMilliseconds(), _nonce, shouldTake ? 1 : 0);
    }

    /// <summary>Call it once, before <see cref="AddQuotas"/>.</summary>
    public void AddBuckets(ThrottleLimit[] limits)
    {
        _buckets = limits.Length;
        _values.Add(limits.Length);
        foreach (var limit in limits)
        {
            AddKey(RedisKeys.Bucket(limit), TimeToFill(limit.Throttle) + Grace);
            _values.AddRange(limit.Throttle.Rate, limit.Throttle.Capacity);
        }
    }

    /// <summary>Call it once.</summary>
    public void AddQuotas(QuotaReport[] reports, string replicaId, V1QuotaIndex v1Index)
    {
        _quotas = reports.Length;
        _values.Add(reports.Length);
        foreach (var report in reports)
        {
            var id = RedisKeys.QuotaId(report);
            var limit = report.Limit.Quota.Limit;
            AddKey(RedisKeys.Quota(id), TimeLeftInPeriod(report) + Grace);
            AddKey(RedisKeys.ReplicaShare(replicaId, id), ShareTtl);
            _values.Add(limit);
            AddV1Keys(id, v1Index.LimitsOf(id, limit));
            _values.AddRange(report.LastSeen.Epoch, report.LastSeen.Total, report.LastSeen.ByThisReplica, report.Admitted);
        }
    }

    /// <summary>The arguments of EVAL. Unlike EVALSHA, it never needs a second round trip.</summary>
    public object[] ToArguments()
    {
        var script = _quotas > 0 ? RedisScript.WithQuotas : RedisScript.WithoutQuotas;
        return [script, _keys.Count, .. _keys, .. _values];
    }

    /// <exception cref="InvalidDataException">It is not the script's answer to this call.</exception>
    public ScriptAnswer ReadAnswer(RedisResult result) => ScriptAnswer.Read(result, _nonce, _buckets, _quotas);

    private static TimeSpan TimeToFill(Throttle throttle)
    {
        if (throttle.Capacity == 0)
        {
            return TimeSpan.Zero;
        }

        return TimeSpan.FromSeconds(Math.Min(throttle.Capacity / throttle.Rate, LongestBucketTtl.TotalSeconds));
    }

    private TimeSpan TimeLeftInPeriod(QuotaReport report)
    {
        var end = report.Limit.Quota.NextPeriodStart(report.PeriodStart).ToDateTime(TimeOnly.MinValue);
        return end > _now.UtcDateTime ? end - _now.UtcDateTime : TimeSpan.Zero;
    }

    private void AddKey(RedisKey key, TimeSpan ttl)
    {
        _keys.Add(key);
        _values.Add((long)ttl.TotalMilliseconds);
    }

    private void AddV1Keys(string quotaId, long[] limits)
    {
        _values.Add(limits.Length);
        foreach (var limit in limits)
        {
            _keys.Add((RedisKey)RedisKeys.V1Quota(limit, quotaId));
            _values.Add(limit);
        }
    }
}
