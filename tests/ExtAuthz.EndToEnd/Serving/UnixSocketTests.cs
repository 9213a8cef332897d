using System.Runtime.Versioning;

namespace ExtAuthz.EndToEnd.Serving;

[UnsupportedOSPlatform("windows")]
public sealed class UnixSocketTests : IDisposable
{
    private const string Config = "routes: {GET /books: {authorizer: none}}";

    private readonly TempFolder _folder;

    public UnixSocketTests()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This test needs Unix file modes and signals.");
        _folder = new TempFolder();
    }

    private string Socket => _folder.PathOf("check.sock");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Socket_IsOpenToEnvoysUser_AndGoneAfterAStop()
    {
        await using var service = await Start();

        Assert.Equal($"unix:{Socket}", service.Listen);
        Assert.Equal((200, "allowed"), (await service.Check("GET /books")).Outcome);
        Assert.True(File.GetUnixFileMode(Socket).HasFlag(UnixFileMode.GroupWrite | UnixFileMode.OtherWrite));
        Assert.Equal(0, await service.Stop());
        Assert.False(File.Exists(Socket));
    }

    [Fact]
    [Slow]
    public async Task SocketLeftByAKilledProcess_DoesNotStopTheNextStart()
    {
        await using var killed = await Start();
        killed.Process.Send(Signal.Kill);
        await killed.Process.WaitForExit();
        Assert.True(File.Exists(Socket));

        await using var next = await Start();

        Assert.Equal((200, "allowed"), (await next.Check("GET /books")).Outcome);
    }

    [Fact]
    [Slow]
    public async Task LiveSocket_IsNotTakenOver()
    {
        await using var first = await Start();

        var second = await Serve(Socket);

        Assert.Equal(2, second.ExitCode);
        Assert.Contains(Socket, second.Stderr);

        // The first check opens the connection, so this goes through the file as it is now.
        Assert.Equal((200, "allowed"), (await first.Check("GET /books")).Outcome);
    }

    [Theory]
    [InlineData("notes")]
    [InlineData("")]
    public async Task OrdinaryFileAtThePath_IsNotDeleted(string content)
    {
        _folder.Write("check.sock", content);

        var result = await Serve(Socket);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(Socket, result.Stderr);
        Assert.Equal(content, await File.ReadAllTextAsync(Socket));
    }

    [Theory]
    [InlineData(1, "folder")]
    [InlineData(200, "too long")]
    public async Task PathInAMissingFolder_OrTooLong_GetsItsCause_AndNoStackTrace(int length, string cause)
    {
        var path = _folder.PathOf($"{new string('a', length)}/check.sock");

        var result = await Serve(path);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Stderr);
        Assert.DoesNotContain("   at ", result.Stderr + result.Stdout);
    }

    private static Task<CommandResult> Serve(string socket) =>
        Cli.RunWith(Config, "serve", "--listen", $"unix:{socket}", "--admin", "127.0.0.1:0");

    private Task<Service> Start() => Service.Start(Config, new ServiceOptions { Folder = _folder, UnixSocket = true });
}
