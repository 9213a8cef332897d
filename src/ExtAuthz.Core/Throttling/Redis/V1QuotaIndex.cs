using System.Globalization;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>
/// Knows under which limits Redis has v1 counts. A v1 key has the limit in its name, so a count that release 0.1 wrote under
/// another limit than today's can be found only by a scan.
/// </summary>
internal sealed partial class V1QuotaIndex(ILogger log)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromDays(1);

    private volatile Dictionary<string, long[]> _limitsByQuotaId = [];

    /// <summary>Always includes the current limit, so that key needs no scan.</summary>
    public long[] LimitsOf(string quotaId, long currentLimit)
    {
        var limits = _limitsByQuotaId.GetValueOrDefault(quotaId, []);
        return limits.Contains(currentLimit) ? limits : [currentLimit, .. limits];
    }

    /// <returns>False if Redis does not allow a scan.</returns>
    public async Task<bool> ScanAsync(RedisConnection connection, CancellationToken cancel)
    {
        Dictionary<string, long[]> found = [];
        try
        {
            await foreach (var key in connection.ScanAsync(RedisKeys.V1QuotaPrefix, cancel))
            {
                Add(found, key);
            }

            _limitsByQuotaId = found;
            return true;
        }
        catch (Exception error) when (error is RedisServerException or RedisCommandException or NotSupportedException)
        {
            LogScanFailed(log, RedisErrors.Describe(error));
            return false;
        }
        catch (Exception)
        {
            // An outage, which the checks and the heartbeat report.
            return true;
        }
    }

    /// <summary>Old replicas may create keys until a rolling upgrade ends, soon after this process starts. So the pauses double.</summary>
    public async Task KeepScanningAsync(RedisConnection connection, Task<bool> firstScan, CancellationToken cancel)
    {
        var canScan = await firstScan;
        var pause = FirstPause;
        while (canScan)
        {
            await Task.Delay(pause, cancel);
            canScan = await ScanAsync(connection, cancel);
            pause = pause < LongestPause ? pause * 2 : pause;
        }
    }

    private static void Add(Dictionary<string, long[]> found, string key)
    {
        var limitAndId = key[RedisKeys.V1QuotaPrefix.Length..].Split(':', 2);
        if (limitAndId.Length < 2 || !long.TryParse(limitAndId[0], NumberStyles.None, CultureInfo.InvariantCulture, out var limit))
        {
            return;
        }

        // SCAN may return a key twice.
        var quotaId = limitAndId[1];
        var limits = found.GetValueOrDefault(quotaId, []);
        if (!limits.Contains(limit))
        {
            found[quotaId] = [.. limits, limit];
        }
    }

    [LoggerMessage(EventName = "redis_scan_failed", Level = LogLevel.Warning,
        Message = "Redis refused SCAN: {Cause}. Quota counts of release 0.1 carry over only where the limit is unchanged")]
    private static partial void LogScanFailed(ILogger log, string cause);
}
