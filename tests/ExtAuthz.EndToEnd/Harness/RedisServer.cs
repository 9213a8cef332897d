namespace ExtAuthz.EndToEnd.Harness;

/// <summary>A real, empty Redis, Valkey or Sentinel on loopback. Without the program the calling test is skipped.</summary>
internal sealed class RedisServer : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _program;

    private RedisServer(string program) => _program = program;

    public int Port { get; private set; }

    public string Address => $"127.0.0.1:{Port}";

    public ChildProcess Process { get; private set; } = null!;

    private string ConfigPath => _folder.PathOf("server.conf");

    /// <param name="program">Such as <c>valkey-server</c> or <c>redis-sentinel</c>.</param>
    /// <param name="settings">More lines for its config file, given its port. They override the usual ones.</param>
    public static async Task<RedisServer> Start(string program = "redis-server", Func<int, string>? settings = null)
    {
        Assert.SkipUnless(Command.Exists(program), $"This test needs {program} on the PATH.");
        var server = new RedisServer(program);

        // Another test may take a free port before the server does.
        for (var attempt = 0; attempt < 5; attempt++)
        {
            server.Port = Ports.Free();
            File.WriteAllText(server.ConfigPath, $"bind 127.0.0.1\nport {server.Port}\nsave \"\"\n{settings?.Invoke(server.Port)}\n");
            if (await server.TryLaunch())
            {
                return server;
            }
        }

        throw new InvalidOperationException($"{program} did not start:\n{server.Process}");
    }

    /// <summary>Runs one command through <c>redis-cli</c>, and returns its output.</summary>
    public async Task<string> Run(params string[] command)
    {
        Assert.SkipUnless(Command.Exists("redis-cli"), "This test needs redis-cli on the PATH.");
        var result = await new Command("redis-cli", ["-h", "127.0.0.1", "-p", $"{Port}", "-e", .. command]).Run();
        return result.EnsureSuccess().Stdout.Trim();
    }

    public Task WaitForOutput(string expected, params string[] command) =>
        Wait.Until(async () => (await Run(command)).Contains(expected), $"`{expected}` from {string.Join(' ', command)}");

    public async Task Kill()
    {
        Process.Send(Signal.Kill);
        await Process.WaitForExit();
    }

    /// <summary>Stops answering, and keeps its connections open.</summary>
    public Task Pause() => Send("STOP");

    public Task Resume() => Send("CONT");

    /// <summary>Comes back on the same port, with no data.</summary>
    public async Task Restart()
    {
        await Process.DisposeAsync();
        await Wait.Until(TryLaunch, $"{_program} to get its port back");
    }

    public async ValueTask DisposeAsync()
    {
        await Process.DisposeAsync();
        _folder.Dispose();
    }

    private static bool IsReadyLine(string line) => line.Contains("Ready to accept connections") || line.Contains("Sentinel ID is");

    // By name, since the numbers of these signals differ between systems.
    private async Task Send(string signal) => (await new Command("sh", "-c", $"kill -{signal} {Process.Id}").Run()).EnsureSuccess();

    private async Task<bool> TryLaunch()
    {
        Process = new Command(_program, ConfigPath) { Folder = _folder.Root }.Start();
        await Wait.Until(() => Process.HasExited || Process.Output.Any(IsReadyLine), $"{_program} to start");
        return !Process.HasExited;
    }
}
