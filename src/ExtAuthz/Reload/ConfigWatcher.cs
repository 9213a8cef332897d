using System.Runtime.InteropServices;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

using Digests = System.Collections.Generic.IReadOnlyDictionary<string, string?>;

namespace ExtAuthz.Reload;

/// <summary>
/// Reloads on SIGHUP, and when the config or a file that it names changes. It polls their content,
/// since file events miss the symlink swap by which Kubernetes updates a ConfigMap.
/// </summary>
internal sealed class ConfigWatcher : IDisposable
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly string _path;
    private readonly LiveGateway _live;
    private readonly ITimer _timer;
    private readonly PosixSignalRegistration? _hangUp;
    private readonly Lock _lock = new();
    private Digests _tried;
    private LoadedConfig? _candidate;
    private volatile bool _isDisposed;

    public ConfigWatcher(string path, Digests files, LiveGateway live, TimeProvider clock)
    {
        (_path, _live, _tried) = (path, live, files);
        _timer = clock.CreateTimer(_ => Run(Poll), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        _hangUp = OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            Run(() => Apply(ConfigLoader.Load(_path)));
        });
    }

    public void Start() => _timer.Change(Interval, Timeout.InfiniteTimeSpan);

    /// <summary>Does not wait for a poll, which a named pipe or a dead network share can hold for ever.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _timer.Dispose();
        _hangUp?.Dispose();
    }

    private static bool HaveChanged(Digests files) => files.Any(file => DigestOf(file.Key, file.Value) != file.Value);

    // A pipe can be read only once, so it keeps the digest that it had.
    private static string? DigestOf(string path, string? before)
    {
        if (path == "/dev/stdin" || path.StartsWith("/dev/fd/", StringComparison.Ordinal))
        {
            return before;
        }

        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            if (!file.CanSeek || file.Length > TextFile.MaxBytes)
            {
                return file.CanSeek ? null : before;
            }

            // What has content but no length is a device, which may never end.
            return file.Length == 0 && file.ReadByte() >= 0 ? before : FileLoadContext.Digest(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    private void Run(Action action)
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
                (_tried, _candidate) = (_tried.ToDictionary(file => file.Key, file => DigestOf(file.Key, file.Value)), null);
                _live.RecordFailedReload($"an internal error ({error.GetType().Name})");
            }

            Start();
        }
    }

    // Half a file may be valid and yet lack a protection. So all that was read, files named for the first time included,
    // must still be the same one poll later.
    private void Poll()
    {
        if (_candidate is { } candidate && !HaveChanged(candidate.Files))
        {
            Apply(candidate);
        }
        else
        {
            _candidate = HaveChanged(_tried) ? ConfigLoader.Load(_path) : null;
        }
    }

    private void Apply(LoadedConfig loaded)
    {
        (_tried, _candidate) = (loaded.Files, null);
        _live.Reload(loaded);
    }
}
