using System.Globalization;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>
/// The names of our keys. Replicas of different releases share them, so a new name or content needs a new version.
/// The braces keep all keys in one slot, which a script needs on Redis Cluster.
/// </summary>
internal static class RedisKeys
{
    public const string V1QuotaPrefix = "{extauthz}:v1:quota:";

    public static string Bucket(ThrottleLimit limit)
    {
        var throttle = limit.Throttle;
        return string.Create(CultureInfo.InvariantCulture, $"{{extauthz}}:v1:throttle:{throttle.Rate:R}:{throttle.Burst}:{limit.Name}");
    }

    /// <summary>PERIOD:NAME:YYYYMMDD, with which every key of one quota ends.</summary>
    public static string QuotaId(QuotaReport report)
    {
        var period = report.Limit.Quota.Period switch
        {
            QuotaPeriod.Day => "day",
            QuotaPeriod.Week => "week",
            QuotaPeriod.Month => "month",
        };
        return string.Create(CultureInfo.InvariantCulture, $"{period}:{report.Limit.Name}:{report.PeriodStart:yyyyMMdd}");
    }

    public static string Quota(string quotaId) => $"{{extauthz}}:v2:quota:{quotaId}";

    /// <summary>Release 0.1 kept a separate count for each limit.</summary>
    public static string V1Quota(long limit, string quotaId) =>
        string.Create(CultureInfo.InvariantCulture, $"{V1QuotaPrefix}{limit}:{quotaId}");

    public static string Replica(string replicaId) => $"{{extauthz}}:v2:replica:{replicaId}";

    public static string ReplicaShare(string replicaId, string quotaId) => $"{Replica(replicaId)}:{quotaId}";
}
