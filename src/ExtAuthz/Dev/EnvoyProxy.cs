using System.Net;
using System.Net.Sockets;
using ExtAuthz.Checks;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.EnvoyConfig.Live;
using ExtAuthz.Hosting;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;
using ExtAuthz.Terminal;

namespace ExtAuthz.Dev;

/// <summary>Runs Envoy as a child process, on a live config in a temporary folder.</summary>
internal sealed class EnvoyProxy : IDevProxy
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromMilliseconds(25);

    // Ctrl-C reaches Envoy too, and it may end before this process has seen the signal.
    private static readonly TimeSpan SignalDelay = TimeSpan.FromMilliseconds(250);

    private readonly InstalledEnvoy _envoy;
    private readonly Socket _socket;
    private readonly ProxySetup _setup;
    private readonly DevLog _log;
    private readonly EnvoySettings _firstSettings;
    private readonly string _folder = CreateFolder();
    private string? _lastError;

    /// <param name="envoy">The program.</param>
    /// <param name="socket">Holds the port until Envoy starts.</param>
    /// <param name="setup">Gives Envoy's settings.</param>
    /// <param name="config">Must have an integration.</param>
    /// <param name="log">For requests, and for Envoy's warnings.</param>
    public EnvoyProxy(InstalledEnvoy envoy, Socket socket, ProxySetup setup, ApiConfig config, DevLog log)
    {
        _envoy = envoy;
        _socket = socket;
        _setup = setup;
        _log = log;
        _firstSettings = setup.SettingsOf(config);
        try
        {
            var updater = new LiveFolderUpdater(new DiskFolder(_folder), TimeProvider.System, log);
            Config = new LiveEnvoyConfig(config, setup.SettingsOf, updater);
        }
        catch (FolderWriteException)
        {
            DeleteFolder();
            throw;
        }
    }

    public string Name => $"Envoy {_envoy.Version}";

    public IEnvoyConfig Config { get; }

    /// <exception cref="UsageException">Envoy cannot start, or it ended.</exception>
    public async Task RunAsync(LiveGateway live, Action onReady, Task stopped)
    {
        var address = new ListenAddress(new IPEndPoint(IPAddress.Loopback, 0));
        var readiness = new Readiness();
        var checks = new CheckService(live, _log);
        await using var listener = CheckListener.Build(address, checks, Config.MaxBodyBytes, readiness, _log.ForFramework);
        await listener.StartAsync();
        readiness.MarkStarted();

        var options = _setup.OptionsFor(HostAndPort.Parse(address.ToString())!) with { LiveFolder = _folder };
        LiveFolderWriter.Write(new DiskFolder(_folder), _firstSettings, options);
        _socket.Dispose();
        await RunEnvoyAsync(onReady, stopped);

        readiness.MarkStopping();
        await listener.StopAsync(DevServer.MaxDrainTime);
        await listener.FlushTelemetryAsync();
    }

    public void Dispose()
    {
        Config.Dispose();
        DeleteFolder();
    }

    private static string CreateFolder()
    {
        try
        {
            return Directory.CreateTempSubdirectory("extauthz-dev-").FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var parent = SafeText.Quote(Path.GetTempPath());
            throw new UsageException($"cannot write Envoy's config under {parent}; set TMPDIR to another folder");
        }
    }

    private void DeleteFolder()
    {
        try
        {
            Directory.Delete(_folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It holds no secret, and the system cleans its temporary folder.
        }
    }

    private async Task RunEnvoyAsync(Action onReady, Task stopped)
    {
        string[] arguments =
        [
            "--config-path", Path.Combine(_folder, LiveFiles.Bootstrap),
            "--disable-hot-restart",
            "--concurrency", "1",
            "--log-level", "warn",
        ];

        // Envoy's standard output is its access log, which would repeat each request's line.
        await using var process = new EnvoyProcess(_envoy.Path, arguments, onOutput: _ => { }, PrintError);
        var exited = process.WaitForExitAsync();
        var ended = Task.WhenAny(stopped, exited);
        if (await WaitUntilListeningAsync(ended))
        {
            onReady();
        }

        await ended;
        if (await Task.WhenAny(stopped, Task.Delay(SignalDelay)) != stopped)
        {
            var lastWords = _lastError is null ? "" : $" ({SafeText.Shorten(_lastError, JsonLog.MaxTextLength)})";
            throw new UsageException($"Envoy ended with status {await exited}{lastWords}; fix the cause, or use --proxy builtin");
        }
    }

    private async Task<bool> WaitUntilListeningAsync(Task ended)
    {
        while (!ended.IsCompleted)
        {
            if (await LoopbackSocket.AcceptsConnectionsAsync(_setup.Port))
            {
                return true;
            }

            await Task.WhenAny(ended, Task.Delay(ProbeInterval));
        }

        return false;
    }

    private void PrintError(string line)
    {
        if (!string.IsNullOrWhiteSpace(line))
        {
            _lastError = line;
            _log.WriteMessage($"envoy: {line}", TextStyle.Faint);
        }
    }
}
