namespace ExtAuthz.EndToEnd.Harness;

/// <summary>A real, empty redis-server on loopback. Without the program the calling test is skipped.</summary>
internal sealed class RedisServer : IAsyncDisposable
{
    private readonly TempFolder _folder = new();

    public int Port { get; } = Ports.Free();

    public string Address => $"127.0.0.1:{Port}";

    public ChildProcess Process { get; private set; } = null!;

    public static async Task<RedisServer> Start()
    {
        Assert.SkipUnless(Command.Exists("redis-server"), "This test needs redis-server on the PATH.");
        var redis = new RedisServer();
        await redis.Launch();
        return redis;
    }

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
        await Launch();
    }

    public async ValueTask DisposeAsync()
    {
        await Process.DisposeAsync();
        _folder.Dispose();
    }

    // By name, since the numbers of these signals differ between systems.
    private async Task Send(string signal) => (await new Command("sh", "-c", $"kill -{signal} {Process.Id}").Run()).EnsureSuccess();

    private async Task Launch()
    {
        Process = new Command("redis-server", "--bind", "127.0.0.1", "--port", $"{Port}", "--save", "", "--dir", _folder.Root).Start();
        await Process.WaitForLine(line => line.Contains("Ready to accept connections"), "Redis was ready");
    }
}
