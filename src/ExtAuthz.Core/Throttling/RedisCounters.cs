using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling;

/// <summary>Counters that replicas share through Redis. While Redis fails, each replica counts alone and no check waits.</summary>
internal sealed partial class RedisCounters : ICounters, IDisposable
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    // Always has room, so taking from it proves that Redis runs scripts and accepts writes.
    private static readonly Limit[] ProbeLimits = [Limit.For("probe", new Throttle(1e6, 1_000_000))];

    private readonly LocalCounters _fallback;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly Meter _meter;
    private readonly TaskCompletionSource _firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _stop = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile RedisSession? _session;
    private bool _saidDown;
    private long _fallbacks;

    /// <exception cref="FormatException">The address is not HOST:PORT, optionally followed by StackExchange.Redis options.</exception>
    public RedisCounters(string address, LocalCounters fallback, TimeProvider clock, ILogger log)
    {
        var (options, maxSilence) = (RedisAddress.Parse(address), RedisAddress.MaxSilence(address));
        (_fallback, _clock, _log) = (fallback, clock, log);
        _meter = new Meter("ExtAuthz");
        _meter.CreateObservableGauge("extauthz.redis.up", () => IsUp ? 1 : 0, description: "1 while counters are shared through Redis");
        _meter.CreateObservableCounter("extauthz.redis.fallbacks", () => Fallbacks, description: "Checks counted without Redis");
        _ = Task.Run(() => StayConnectedAsync(options, maxSilence));
    }

    public bool IsShared => true;

    public bool IsUp => _session is { Fault.IsCompleted: false };

    public long Fallbacks => Interlocked.Read(ref _fallbacks);

    /// <summary>Ends when the first try to connect has ended, well or badly.</summary>
    public Task FirstAttempt => _firstAttempt.Task;

    public async ValueTask<int> TakeAsync(Limit[] limits)
    {
        if (limits.Length == 0)
        {
            return -1;
        }

        if (_session is { Fault.IsCompleted: false } session
            && await session.TakeAsync(limits, _clock.GetUtcNow(), _fallback) is { } refused)
        {
            return refused;
        }

        Interlocked.Increment(ref _fallbacks);
        return _fallback.Take(limits);
    }

    public void Dispose()
    {
        _stop.TrySetResult();
        _firstAttempt.TrySetResult();
        _meter.Dispose();
    }

    [LoggerMessage(EventName = "redis_down", Level = LogLevel.Warning,
        Message = "Redis is down: {Cause}. This replica counts alone until it is back")]
    private static partial void LogDown(ILogger log, string cause);

    [LoggerMessage(EventName = "redis_up", Level = LogLevel.Information, Message = "Redis is up: throttles and quotas are shared")]
    private static partial void LogUp(ILogger log);

    // These pauses are in real time, as the network is. The injected clock only fills buckets and turns periods.
    private async Task StayConnectedAsync(ConfigurationOptions options, int maxSilence)
    {
        var pause = ShortestPause;
        while (!_stop.Task.IsCompleted)
        {
            var started = Stopwatch.GetTimestamp();
            try
            {
                await using var session = await RedisSession.ConnectAsync(options, maxSilence);
                await ShareAsync(session);
            }
            catch (Exception error)
            {
                SayDown(RedisSession.Describe(error));
            }

            // A Redis that fails again at once is tried less and less often.
            pause = Stopwatch.GetElapsedTime(started) > LongestPause
                ? ShortestPause
                : TimeSpan.FromTicks(Math.Min(pause.Ticks * 2, LongestPause.Ticks));
            await Task.WhenAny(Task.Delay(pause), _stop.Task);
        }
    }

    private async Task ShareAsync(RedisSession session)
    {
        if (await session.TakeAsync(ProbeLimits, _clock.GetUtcNow(), _fallback) is not null && !_stop.Task.IsCompleted)
        {
            (_session, _saidDown) = (session, false);
            LogUp(_log);
            _firstAttempt.TrySetResult();
        }

        if (await Task.WhenAny(_stop.Task, session.Fault) == session.Fault)
        {
            SayDown(await session.Fault);
        }
    }

    private void SayDown(string cause)
    {
        if (!_saidDown && !_stop.Task.IsCompleted)
        {
            _saidDown = true;
            LogDown(_log, cause);
        }

        _firstAttempt.TrySetResult();
    }
}
