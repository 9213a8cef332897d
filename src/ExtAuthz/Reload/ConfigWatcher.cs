using System.Runtime.InteropServices;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Reload;

/// <summary>
/// Reloads on SIGHUP, and when the config or a file that it names changes. It polls their content,
/// because file events miss the symlink swap with which Kubernetes updates a ConfigMap.
/// </summary>
internal sealed class ConfigWatcher : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private readonly string _path;
    private readonly LiveGateway _live;
    private readonly TimeProvider _clock;
    private readonly ITimer _timer;
    private readonly PosixSignalRegistration? _hangUpSignal;
    private readonly Lock _lock = new();

    // The files of the last reload, whether it succeeded or not.
    private Dictionary<string, FileVersion> _lastTried;
    private Candidate? _candidate;
    private volatile bool _isDisposed;

    public ConfigWatcher(string path, IReadOnlyDictionary<string, string?> loadedDigests, LiveGateway live, TimeProvider clock)
    {
        _path = path;
        _live = live;
        _clock = clock;
        _lastTried = loadedDigests.ToDictionary(file => file.Key, file => FileVersion.Read(file.Key).WithLoadedDigest(file.Value));
        _timer = clock.CreateTimer(_ => RunExclusively(Poll), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        if (!OperatingSystem.IsWindows())
        {
            _hangUpSignal = PosixSignalRegistration.Create(PosixSignal.SIGHUP, OnHangUp);
        }
    }

    public void Start() => ScheduleNextPoll();

    /// <summary>Does not wait for a running poll, which a dead network share can block forever.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _timer.Dispose();
        _hangUpSignal?.Dispose();
    }

    private void ScheduleNextPoll() => _timer.Change(PollInterval, Timeout.InfiniteTimeSpan);

    private void OnHangUp(PosixSignalContext signal)
    {
        signal.Cancel = true;
        RunExclusively(() => Apply(Load()));
    }

    private void RunExclusively(Action action)
    {
        lock (_lock)
        {
            if (_isDisposed)
            {
                return;
            }

            try
            {
                action();
            }
            catch (Exception error)
            {
                // The same files would fail again, so they count as tried.
                _lastTried = _lastTried.Keys.ToDictionary(path => path, FileVersion.Read);
                _candidate = null;
                _live.RecordFailedReload($"an internal error ({error.GetType().Name})");
            }

            ScheduleNextPoll();
        }
    }

    // A half-written file may be valid and yet lack a rule. So a change is loaded at one poll, and applied at the next if it is stable.
    private void Poll()
    {
        if (_candidate is not null && _candidate.Files.All(file => IsStable(file.Key, file.Value)))
        {
            Apply(_candidate);
            return;
        }

        var hasChanged = _lastTried.Any(file => !FileVersion.Read(file.Key).HasSameContent(file.Value));
        _candidate = hasChanged ? Load() : null;
    }

    private bool IsStable(string path, FileVersion loaded)
    {
        var current = FileVersion.Read(path);
        if (!current.HasSameContent(loaded))
        {
            return false;
        }

        // A file that is rewritten with the content that it already had must not block changes to the others.
        if (current.HasSameContent(_lastTried.GetValueOrDefault(path)))
        {
            return true;
        }

        // Equal content alone proves nothing: two polls can catch two rewrites at the same point.
        return current.Modified == loaded.Modified && !current.TimeMayHideAWrite(_clock.GetUtcNow());
    }

    private Candidate Load()
    {
        Dictionary<string, FileVersion> beforeReading = [];
        var config = ConfigLoader.Load(_path, read: path =>
        {
            beforeReading[path] = FileVersion.Read(path);
            return FileReader.ReadAgain(path);
        });
        var files = config.Files.ToDictionary(file => file.Key, file => beforeReading[file.Key].WithLoadedDigest(file.Value));
        return new Candidate(config, files);
    }

    private void Apply(Candidate candidate)
    {
        _lastTried = candidate.Files;
        _candidate = null;
        _live.Reload(candidate.Config);
    }

    private sealed record Candidate(LoadedConfig Config, Dictionary<string, FileVersion> Files);
}
