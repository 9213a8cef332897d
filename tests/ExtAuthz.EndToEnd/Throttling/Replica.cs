using System.Collections.Concurrent;
using ExtAuthz.Core.Throttling;
using ExtAuthz.Core.Throttling.Redis;
using Microsoft.Extensions.Logging;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>One service's Redis counters, run in the test's process, with what they logged.</summary>
internal sealed class Replica : ILogger, IDisposable
{
    private readonly ConcurrentQueue<(string? Event, string Message)> _log = new();

    public Replica(string address, TimeProvider clock) => Counters = new RedisCounters(address, new LocalCounters(clock), clock, this);

    public RedisCounters Counters { get; }

    public List<string> Outages => Logged("redis_down");

    public List<string> Logged(string eventName) => [.. _log.Where(entry => entry.Event == eventName).Select(entry => entry.Message)];

    /// <summary>Tries that many requests, one at a time, and returns how many were admitted.</summary>
    public async Task<int> Admit(int tries, QuotaLimit? quota, params ThrottleLimit[] throttles)
    {
        var admitted = 0;
        for (var index = 0; index < tries; index++)
        {
            if (await Counters.TakeAsync(throttles, quota) is null)
            {
                admitted++;
            }
        }

        return admitted;
    }

    public Task WaitUntilUp() => Wait.Until(() => Counters.IsUp, "a replica to share its counts");

    public Task WaitUntilDown() => Wait.Until(() => !Counters.IsUp && Outages.Count > 0, "a replica to notice the outage");

    public void Dispose() => Counters.Dispose();

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
        _log.Enqueue((id.Name, format(state, error)));
}
