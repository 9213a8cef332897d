using System.Runtime.InteropServices;
using System.Security.Cryptography;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using Digests = System.Collections.Generic.IReadOnlyDictionary<string, string?>;

namespace ExtAuthz.Reload;

/// <summary>
/// Reloads on SIGHUP, and when the config or a file that it names changes. It polls their content,
/// since file events miss the symlink swap by which Kubernetes updates a ConfigMap.
/// </summary>
internal sealed class ConfigWatcher : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly string _path;
    private readonly LiveGateway _live;
    private readonly ITimer _timer;
    private readonly PosixSignalRegistration? _hangUp;
    private readonly Lock _lock = new();
    private Digests _tried;
    private Digests _seen;
    private bool _isDisposed;

    public ConfigWatcher(string path, Digests files, LiveGateway live, TimeProvider clock)
    {
        (_path, _live, _tried, _seen) = (path, live, files, files);
        _timer = clock.CreateTimer(_ => Run(Poll), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        _hangUp = OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            Run(() => Apply(ConfigLoader.Load(_path)));
        });
    }

    public void Start() => _timer.Change(Interval, Timeout.InfiniteTimeSpan);

    public void Dispose()
    {
        lock (_lock)
        {
            _isDisposed = true;
            _timer.Dispose();
        }

        _hangUp?.Dispose();
    }

    private static bool Same(Digests a, Digests b) => a.All(file => !b.TryGetValue(file.Key, out var digest) || digest == file.Value);

    private static string? DigestOf(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return file.CanSeek && file.Length <= TextFile.MaxBytes ? Convert.ToHexString(SHA256.HashData(file)) : null;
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
                _tried = _seen;
                _live.Fail($"an internal error ({error.GetType().Name})");
            }

            Start();
        }
    }

    private void Poll()
    {
        // A pipe such as /dev/stdin can be read only once.
        var now = _tried.ToDictionary(file => file.Key, file => file.Key.StartsWith("/dev/", StringComparison.Ordinal) ? file.Value : DigestOf(file.Key));
        var before = _seen;
        _seen = now;

        // Half a file may be valid and yet lack a protection, so the content must have stood still.
        if (!Same(now, _tried) && Same(now, before) && ConfigLoader.Load(_path) is var loaded && Same(loaded.Files, now))
        {
            Apply(loaded);
        }
    }

    private void Apply(LoadedConfig loaded)
    {
        _tried = _seen = loaded.Files;
        _live.Reload(loaded);
    }
}
