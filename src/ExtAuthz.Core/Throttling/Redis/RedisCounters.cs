using System.Diagnostics.Metrics;
using System.Security.Cryptography;
using ExtAuthz.Core.Requests;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>Counters that replicas share through Redis. While Redis is down, each replica counts alone and no check waits.</summary>
/// <remarks>Pauses and timeouts are in real time, as the network is. The injected clock only fills buckets and starts periods.</remarks>
internal sealed partial class RedisCounters : ICounters, IDisposable
{
    private static readonly TimeSpan ShortestRetryPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestRetryPause = TimeSpan.FromSeconds(1);

    // A scan of a large Redis goes on in the background, and what it finds is added late.
    private static readonly TimeSpan LongestWaitForScan = TimeSpan.FromSeconds(2);

    // It never runs out, so taking from it proves that Redis runs scripts and accepts writes.
    private static readonly ThrottleLimit ProbeBucket = new("probe", new Throttle(1_000_000, 1_000_000));

    private readonly string _replicaId = RandomNumberGenerator.GetHexString(16, lowercase: true);
    private readonly TaskCompletionSource _firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _stop = new();
    private readonly LocalCounters _local;
    private readonly V1QuotaIndex _v1Index;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly Meter _meter;
    private volatile RedisSession? _session;
    private bool _hasLoggedOutage;
    private long _fallbacks;

    /// <exception cref="FormatException">The address is not HOST:PORT, optionally followed by options.</exception>
    public RedisCounters(string address, LocalCounters local, TimeProvider clock, ILogger log)
    {
        var options = RedisAddress.Parse(address);
        _local = local;
        _v1Index = new V1QuotaIndex(log);
        _clock = clock;
        _log = log;
        _meter = new Meter("ExtAuthz");
        _meter.CreateObservableGauge("extauthz.redis.up", () => IsUp ? 1 : 0, description: "1 while counters are shared through Redis");
        _meter.CreateObservableCounter("extauthz.redis.fallbacks", () => Fallbacks, description: "Checks counted without Redis");
        _ = Task.Run(() => KeepSharingAsync(options));
    }

    public bool IsShared => true;

    public bool IsUp => _session is { HasFailed: false };

    /// <summary>The number of checks that were counted without Redis.</summary>
    public long Fallbacks => Interlocked.Read(ref _fallbacks);

    /// <summary>Completes when the first attempt to connect has succeeded or failed.</summary>
    public Task FirstAttempt => _firstAttempt.Task;

    public async ValueTask<Limit?> TakeAsync(ThrottleLimit[] throttles, QuotaLimit? quota, ICaller? caller = null)
    {
        if (throttles.Length == 0 && quota is null)
        {
            return null;
        }

        if (_session is { HasFailed: false } session && await session.TryTakeAsync(throttles, quota, caller) is { } verdict)
        {
            return verdict.Exceeded;
        }

        Interlocked.Increment(ref _fallbacks);
        return _local.Take(throttles, quota);
    }

    public void Dispose()
    {
        _stop.Cancel();
        _firstAttempt.TrySetResult();
        _meter.Dispose();
    }

    [LoggerMessage(EventName = "redis_down", Level = LogLevel.Warning,
        Message = "Redis is down: {Cause}. This replica counts alone until it is back")]
    private static partial void LogDown(ILogger log, string cause);

    [LoggerMessage(EventName = "redis_up", Level = LogLevel.Information, Message = "Redis is up: throttles and quotas are shared")]
    private static partial void LogUp(ILogger log);

    // It ends by cancellation.
    private async Task KeepSharingAsync(ConfigurationOptions options)
    {
        await using var connector = new RedisConnector(options, ProbeAsync);
        var pause = ShortestRetryPause;
        while (true)
        {
            Exception failure;
            try
            {
                failure = await ShareUntilFailureAsync(await connector.GetWorkingConnectionAsync());
                pause = ShortestRetryPause;
            }
            catch (Exception error)
            {
                failure = error;
                pause = pause * 2 < LongestRetryPause ? pause * 2 : LongestRetryPause;
            }

            _stop.Token.ThrowIfCancellationRequested();
            ReportOutage(failure);
            await Task.Delay(pause, _stop.Token);
        }
    }

    private Task<ScriptAnswer> ProbeAsync(RedisConnection connection)
    {
        var call = new ScriptCall(_clock.GetUtcNow(), shouldTake: true);
        call.AddBuckets([ProbeBucket]);
        call.AddQuotas([], _replicaId, _v1Index);
        return connection.RunAsync(call);
    }

    private async Task<Exception> ShareUntilFailureAsync(RedisConnection connection)
    {
        using var sessionEnd = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        try
        {
            var firstScan = _v1Index.ScanAsync(connection, sessionEnd.Token);
            _ = _v1Index.KeepScanningAsync(connection, firstScan, sessionEnd.Token);
            await Task.WhenAny(firstScan, Task.Delay(LongestWaitForScan, sessionEnd.Token));

            var session = new RedisSession(connection, _replicaId, _local, _v1Index, _clock);
            await session.RestoreAsync();
            sessionEnd.Token.ThrowIfCancellationRequested();
            _session = session;
            _hasLoggedOutage = false;
            LogUp(_log);
            _firstAttempt.TrySetResult();
            return await session.RunHeartbeatAsync(sessionEnd.Token);
        }
        finally
        {
            await sessionEnd.CancelAsync();
        }
    }

    private void ReportOutage(Exception failure)
    {
        if (!_hasLoggedOutage)
        {
            _hasLoggedOutage = true;
            LogDown(_log, RedisErrors.Describe(failure));
        }

        _firstAttempt.TrySetResult();
    }
}
