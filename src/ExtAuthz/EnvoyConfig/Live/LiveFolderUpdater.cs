namespace ExtAuthz.EnvoyConfig.Live;

/// <summary>
/// Keeps Envoy able to serve every config that may still answer a check: those replaced a moment ago, the one in force, and those
/// that wait for their swap. A reload adds its settings to the folder, waits for Envoy, swaps, and later removes the old settings.
/// </summary>
internal sealed partial class LiveFolderUpdater : IDisposable
{
    // Envoy does not report when it has loaded a file. Version 1.40.2 took 60 ms for 10 integrations, and 1 s for 1,000.
    private static readonly TimeSpan LoadTime = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LoadTimePerBackend = TimeSpan.FromMilliseconds(2);

    // How often to retry a failed write, and to restore a file that someone else has changed.
    private static readonly TimeSpan RepairInterval = TimeSpan.FromSeconds(1);

    private readonly IFolder _folder;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly long _startTimestamp;
    private readonly ITimer _timer;
    private readonly Lock _lock = new();
    private readonly List<ReplacedConfig> _replaced = [];
    private readonly Queue<WaitingConfig> _waiting = [];
    private readonly Dictionary<string, string> _lastWritten = [];
    private EnvoySettings? _inForce;
    private WatchedFiles? _wantedFiles;
    private TimeSpan _allLoadedAt;
    private bool _isFailing;
    private volatile bool _isDisposed;

    public LiveFolderUpdater(IFolder folder, TimeProvider clock, ILogger log)
    {
        _folder = folder;
        _clock = clock;
        _log = log;
        _startTimestamp = clock.GetTimestamp();
        _timer = clock.CreateTimer(_ => OnTimer(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

        // The previous process may still be answering its last checks, and the folder has all that they need.
        _inForce = WatchedFilesReader.Read(folder);
    }

    private TimeSpan Now => _clock.GetElapsedTime(_startTimestamp);

    /// <summary>Adds a config's settings to the folder, and swaps once Envoy has had time to load them.</summary>
    /// <param name="next">The settings of the new config.</param>
    /// <param name="trySwap">Puts it in force, or returns false. Swaps run one at a time, in the order of the calls.</param>
    /// <exception cref="FolderWriteException">The config is not swapped in.</exception>
    public void Add(EnvoySettings next, Func<bool> trySwap)
    {
        lock (_lock)
        {
            var files = new WatchedFiles(EnvoySettings.Combine([.. SettingsInUse(), next]));
            try
            {
                Write(files.ClustersFirst, files.BackendCount);
            }
            catch (FolderWriteException)
            {
                // Undoes the files that were written. At start there is nothing to go back to, and the process exits.
                if (_wantedFiles is not null)
                {
                    TryWrite(_wantedFiles);
                }

                throw;
            }

            _wantedFiles = files;
            _waiting.Enqueue(new WaitingConfig(next, trySwap, SwapAt: _allLoadedAt));

            // A reload that changed no file need not wait.
            Advance();
        }
    }

    /// <summary>Leaves the folder as it is, for the checks in flight and the next process.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _timer.Dispose();
    }

    /// <summary>Oldest first.</summary>
    private IEnumerable<EnvoySettings> SettingsInUse()
    {
        foreach (var replaced in _replaced)
        {
            yield return replaced.Settings;
        }

        if (_inForce is not null)
        {
            yield return _inForce;
        }

        foreach (var waiting in _waiting)
        {
            yield return waiting.Settings;
        }
    }

    private void OnTimer()
    {
        lock (_lock)
        {
            if (!_isDisposed)
            {
                Advance();
            }
        }
    }

    private void Advance()
    {
        var hasSwapped = SwapDueConfigs();
        var hasExpired = _replaced.RemoveAll(replaced => replaced.KeepUntil <= Now) > 0;
        if (hasSwapped || hasExpired)
        {
            _wantedFiles = new WatchedFiles(EnvoySettings.Combine([.. SettingsInUse()]));
        }

        TryWrite(_wantedFiles!);
        ScheduleNextStep();
    }

    private bool SwapDueConfigs()
    {
        var waitingBefore = _waiting.Count;
        while (_waiting.TryPeek(out var next) && next.SwapAt <= Now)
        {
            _waiting.Dequeue();
            if (!next.TrySwap())
            {
                continue;
            }

            // A check that began on the old config ends within that config's timeout.
            if (_inForce is not null)
            {
                _replaced.Add(new ReplacedConfig(_inForce, KeepUntil: Now + _inForce.CheckTimeout));
            }

            _inForce = next.Settings;
        }

        return _waiting.Count < waitingBefore;
    }

    private void ScheduleNextStep()
    {
        var now = Now;
        var swaps = _waiting.Select(waiting => waiting.SwapAt - now);
        var removals = _replaced.Select(replaced => replaced.KeepUntil - now);
        var delay = swaps.Concat(removals).Append(RepairInterval).Min();

        // A timer counts whole milliseconds, and must not spin on the rest.
        var milliseconds = Math.Max(1, Math.Ceiling(delay.TotalMilliseconds));
        _timer.Change(TimeSpan.FromMilliseconds(milliseconds), Timeout.InfiniteTimeSpan);
    }

    private void TryWrite(WatchedFiles files)
    {
        try
        {
            Write(files.CheckFirst, files.BackendCount);
            _isFailing = false;
        }
        catch (FolderWriteException error)
        {
            if (!_isFailing)
            {
                LogWriteFailed(_log, error.Message);
            }

            _isFailing = true;
        }
    }

    private void Write(IEnumerable<(string Name, string Text)> files, int backendCount)
    {
        foreach (var (name, text) in files)
        {
            // The right text from another writer may be too recent for Envoy to have loaded it, so it is written again.
            if (_lastWritten.GetValueOrDefault(name) == text && _folder.Read(name) == text)
            {
                continue;
            }

            _folder.Replace(name, text);
            _lastWritten[name] = text;
            var loadedAt = Now + LoadTime + (LoadTimePerBackend * backendCount);
            if (loadedAt > _allLoadedAt)
            {
                _allLoadedAt = loadedAt;
            }
        }
    }

    [LoggerMessage(EventName = "envoy_write_failed", Level = LogLevel.Warning, Message = "Envoy's config is out of date: {Error}")]
    private static partial void LogWriteFailed(ILogger log, string error);

    private sealed record WaitingConfig(EnvoySettings Settings, Func<bool> TrySwap, TimeSpan SwapAt);

    private sealed record ReplacedConfig(EnvoySettings Settings, TimeSpan KeepUntil);
}
