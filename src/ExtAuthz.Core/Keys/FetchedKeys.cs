using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Telemetry;
using Microsoft.Extensions.Logging;

namespace ExtAuthz.Core.Keys;

/// <summary>One issuer's keys: refreshed in the background, refetched for an unknown <c>kid</c>, and kept through an outage.</summary>
internal sealed partial class FetchedKeys : IKeySource, IDisposable
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);
    public static readonly TimeSpan RefreshInterval = TimeSpan.FromMinutes(10);
    public static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(10);
    public static readonly TimeSpan MaxAge = TimeSpan.FromHours(24);

    private readonly string _issuer;
    private readonly KeyUrl _location;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly Fetcher _fetcher;
    private readonly Discovery? _discovery;
    private readonly ITimer _timer;
    private readonly Lock _lock = new();
    private volatile Snapshot? _snapshot;
    private Task? _fetch;
    private long _triedAt;
    private bool _isDisposed;

    public FetchedKeys(string issuer, KeyUrl location, TimeProvider clock, ILogger log)
    {
        (_issuer, _location, _clock, _log) = (issuer, location, clock, log);
        _fetcher = new Fetcher(location.TransportSecurity);
        _discovery = location.IsDiscovery ? new Discovery(location.Url, location.TransportSecurity, _fetcher, clock) : null;
        var never = System.Threading.Timeout.InfiniteTimeSpan;
        _timer = clock.CreateTimer(_ => Fetch(notWithin: TimeSpan.Zero), null, never, never);
    }

    public KeySet? Keys => _snapshot is { } snapshot && _clock.GetElapsedTime(snapshot.FetchedAt) <= MaxAge ? snapshot.Keys : null;

    public TimeSpan? Age => _snapshot is { } snapshot ? _clock.GetElapsedTime(snapshot.FetchedAt) : null;

    public string? Fault { get; private set; }

    /// <summary>Asking for it starts it, so <c>explain</c> calls only the issuer that it needs.</summary>
    public Task FirstFetch => field ??= RefetchAsync();

    public Task RefetchAsync() => Fetch(notWithin: RetryInterval);

    /// <summary>Stops the refreshing. Checks that still hold this keep their keys.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _isDisposed = true;
            _timer.Dispose();
        }
    }

    private Task Fetch(TimeSpan notWithin)
    {
        lock (_lock)
        {
            if (_fetch is null || (_fetch.IsCompleted && _clock.GetElapsedTime(_triedAt) >= notWithin))
            {
                _triedAt = _clock.GetTimestamp();
                _fetch = Task.Run(FetchAsync);
            }

            return _fetch;
        }
    }

    private async Task FetchAsync()
    {
        using var span = Instrumentation.StartCall("extauthz.keys", _location.Url)?.SetTag("extauthz.issuer", _issuer);
        var (result, next) = ("ok", RefreshInterval);
        try
        {
            Replace(await DownloadAsync());
        }
        catch (FetchException error) when (error.Status == 403 && _location.MayBeUnused && _snapshot is null)
        {
            (result, Fault) = ("unused", error.Message);
        }
        catch (Exception error)
        {
            var fault = error is FetchException ? error.Message : $"an internal error ({error.GetType().Name})";
            if (fault != Fault)
            {
                LogFailed(_log, _issuer, fault);
            }

            (result, next, Fault) = ("failed", RetryInterval, fault);
            span?.Fail(fault);
        }

        Instrumentation.CountKeyFetch(_issuer, result);
        lock (_lock)
        {
            _ = !_isDisposed && _timer.Change(next, System.Threading.Timeout.InfiniteTimeSpan);
        }
    }

    private async Task<KeySet> DownloadAsync()
    {
        using var timeout = new CancellationTokenSource(Timeout, _clock);
        var url = _discovery is null ? _location.Url : await _discovery.FindAsync("jwks_uri", timeout.Token);
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            return KeySet.Parse((await _fetcher.SendAsync(request, timeout.Token)).RequireSuccess().Body, _snapshot?.Keys);
        }
        catch (FetchException error)
        {
            throw new FetchException($"the fetch of {Fetcher.Show(url)} failed: {error.Message}", error.Status);
        }
        catch (FormatException error)
        {
            throw new FetchException($"the answer of {Fetcher.Show(url)} {error.Message}");
        }
    }

    private void Replace(KeySet keys)
    {
        var previous = _snapshot?.Keys.All;
        _snapshot = new Snapshot(keys, _clock.GetTimestamp());
        foreach (var key in previous?.Except(keys.All) ?? [])
        {
            key.IsWithdrawn = true;
        }

        if (Fault is not null || previous?.SequenceEqual(keys.All) != true)
        {
            LogLoaded(_log, keys.All.Count, _issuer);
        }

        Fault = null;
    }

    [LoggerMessage(EventName = "keys_loaded", Level = LogLevel.Information, Message = "{Keys} usable keys for {Issuer}")]
    private static partial void LogLoaded(ILogger log, int keys, string issuer);

    [LoggerMessage(EventName = "keys_failed", Level = LogLevel.Warning, Message = "No new keys for {Issuer}: {Cause}")]
    private static partial void LogFailed(ILogger log, string issuer, string cause);

    private sealed record Snapshot(KeySet Keys, long FetchedAt);
}
