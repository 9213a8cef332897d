using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Telemetry;
using Microsoft.Extensions.Logging;

namespace ExtAuthz.Core.Keys;

/// <summary>One issuer's keys: refreshed in the background, refetched for an unknown <c>kid</c>, and kept through an outage.</summary>
internal sealed class FetchedKeys : IKeySource, IDisposable
{
    private static readonly TimeSpan RefreshInterval = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan FirstRetryDelay = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan MaxAge = TimeSpan.FromHours(24);

    private readonly string _issuer;
    private readonly KeyUrl _location;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly KeyDownloader _downloader;
    private readonly ITimer _timer;
    private readonly Lock _lock = new();
    private volatile Snapshot? _snapshot;
    private Task? _lastFetch;
    private long _lastFetchStartedAt;
    private TimeSpan _nextBackoff = FirstRetryDelay;
    private bool _isFetching;
    private bool _isDisposed;

    public FetchedKeys(string issuer, KeyUrl location, TimeProvider clock, ILogger log)
    {
        _issuer = issuer;
        _location = location;
        _clock = clock;
        _log = log;
        _downloader = new KeyDownloader(location, clock);
        _timer = clock.CreateTimer(_ => JoinOrStartFetch(TimeSpan.Zero), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public KeySet? Keys => _snapshot is { } snapshot && _clock.GetElapsedTime(snapshot.FetchedAt) <= MaxAge ? snapshot.Keys : null;

    public TimeSpan? Age => _snapshot is { } snapshot ? _clock.GetElapsedTime(snapshot.FetchedAt) : null;

    public string? LastError { get; private set; }

    /// <summary>Starts on first read, so that <c>explain</c> calls only the issuer that it needs.</summary>
    public Task FirstFetch => field ??= RefetchAsync();

    public Task RefetchAsync() => JoinOrStartFetch(minInterval: RetryInterval);

    /// <summary>Stops the background refresh. Checks in flight keep their keys.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _isDisposed = true;
            _timer.Dispose();
        }
    }

    private Task JoinOrStartFetch(TimeSpan minInterval)
    {
        lock (_lock)
        {
            if (_lastFetch is null || (!_isFetching && _clock.GetElapsedTime(_lastFetchStartedAt) >= minInterval))
            {
                _isFetching = true;
                _lastFetchStartedAt = _clock.GetTimestamp();
                _lastFetch = Task.Run(FetchAndRescheduleAsync);
            }

            return _lastFetch;
        }
    }

    private async Task FetchAndRescheduleAsync()
    {
        var delay = await FetchAsync();
        lock (_lock)
        {
            // Cleared before the timer is set. A timer that found the fetch still running would end the refreshes permanently.
            _isFetching = false;
            if (!_isDisposed)
            {
                _timer.Change(delay, Timeout.InfiniteTimeSpan);
            }
        }
    }

    /// <summary>Returns the delay until the next background fetch.</summary>
    private async Task<TimeSpan> FetchAsync()
    {
        using var span = Instrumentation.StartCall("extauthz.keys", _location.Url)?.SetTag("extauthz.issuer", _issuer);
        try
        {
            ReplaceKeys(await _downloader.DownloadAsync(_snapshot?.Keys));
            Instrumentation.CountKeyFetch(_issuer, "ok");
            return RefreshInterval;
        }
        catch (FetchException error) when (error.Status == 403 && _location.MayBeUnused && _snapshot is null)
        {
            LastError = error.Message;
            Instrumentation.CountKeyFetch(_issuer, "unused");
            return RefreshInterval;
        }
        catch (Exception error)
        {
            var cause = error is FetchException ? error.Message : $"an internal error ({error.GetType().Name})";
            RecordFailure(cause);
            span?.Fail(cause);
            return NextRetryDelay();
        }
    }

    // Before the first keys arrive every token gets 503, so those retries start sooner and back off.
    private TimeSpan NextRetryDelay()
    {
        if (_snapshot is not null || _nextBackoff >= RetryInterval)
        {
            return RetryInterval;
        }

        var delay = _nextBackoff;
        _nextBackoff *= 2;
        return delay;
    }

    private void RecordFailure(string cause)
    {
        if (cause != LastError)
        {
            KeyLog.FetchFailed(_log, _issuer, cause);
        }

        LastError = cause;
        Instrumentation.CountKeyFetch(_issuer, "failed");
    }

    private void ReplaceKeys(KeySet keys)
    {
        var previous = _snapshot?.Keys;
        _snapshot = new Snapshot(keys, _clock.GetTimestamp());
        foreach (var removed in previous?.Usable.Except(keys.Usable) ?? [])
        {
            removed.Withdraw();
        }

        LogNewlySkipped(keys, previous);
        var hasChanged = previous is null || !previous.Usable.SequenceEqual(keys.Usable);
        if (hasChanged || LastError is not null)
        {
            KeyLog.Loaded(_log, keys.Usable.Count, _issuer);
        }

        LastError = null;
    }

    private void LogNewlySkipped(KeySet keys, KeySet? previous)
    {
        var alreadyLogged = previous?.Skipped.Select(key => key.Description) ?? [];
        foreach (var key in keys.Skipped.ExceptBy(alreadyLogged, key => key.Description))
        {
            KeyLog.KeySkipped(_log, _issuer, key.Name, key.Cause);
        }
    }

    private sealed record Snapshot(KeySet Keys, long FetchedAt);
}
