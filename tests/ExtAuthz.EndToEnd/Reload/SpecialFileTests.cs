namespace ExtAuthz.EndToEnd.Reload;

/// <summary>A pipe, a device or a folder where the config or a file that it names should be.</summary>
[Slow]
public sealed class SpecialFileTests(SpecialFileTests.Fixture fixture) : IClassFixture<SpecialFileTests.Fixture>
{
    private Service Service => fixture.Service;

    [Theory]
    [InlineData("extauthz.yaml", "mkfifo", "this is a pipe")]
    [InlineData("extauthz.yaml", "ln -s /dev/zero", "this is a device")]
    [InlineData("id.txt", "mkfifo", "this is a pipe")]
    [InlineData("id.txt", "ln -s /dev/urandom", "this is a device")]
    public async Task FileReplacedByASpecialOne_FailsTheReload_AndLaterReloadsStillWork(string name, string create, string cause)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs pipes and devices.");
        var path = Service.Folder.PathOf(name);
        var content = await File.ReadAllTextAsync(path);
        (await new Command("sh", "-c", $"{create} special") { Folder = Service.Folder.Root }.Run()).EnsureSuccess();

        var failure = await Service.After(() => File.Move(Service.Folder.PathOf("special"), path, overwrite: true));
        var afterSignal = await Service.After(() => Service.Process.Send(Signal.Hangup));
        var recovery = await Service.After(() => Service.Folder.Write(name, content));

        Assert.Equal(("reload_failed", "reload_failed", "reloaded"), (failure.Event, afterSignal.Event, recovery.Event));
        Assert.Contains(cause, failure["message"]);
    }

    [Theory]
    [InlineData("mkfifo extauthz.yaml", "extauthz.yaml:1:1: this is a named pipe, and no writer finished within 3 s")]
    [InlineData("ln -s /dev/zero extauthz.yaml", "extauthz.yaml:1:1: this is a device")]
    [InlineData("mkdir extauthz.yaml", "extauthz.yaml:1:1: this is a folder")]
    [InlineData("mv config extauthz.yaml; mkfifo id.txt", "`id.txt`: this is a named pipe")]
    [InlineData("mv config extauthz.yaml; mkdir id.txt", "`id.txt`: this is a folder")]
    public async Task SpecialFileAtStart_IsAnError(string prepare, string message)
    {
        var result = await RunInShell($"{prepare}; exec \"$0\" serve --listen 127.0.0.1:0 --admin 127.0.0.1:0");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Stderr);
    }

    [Theory]
    [InlineData("""echo a > id.txt; sed "s|id.txt|$PWD/id.txt|" config | "$0" validate --config /dev/stdin""")]
    [InlineData("""mkfifo id.txt; echo a > id.txt & "$0" validate --config config""")]
    public async Task PipeThatHasAWriter_IsRead(string script) => (await RunInShell(script)).EnsureSuccess();

    private async Task<CommandResult> RunInShell(string script)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs pipes and devices.");
        using var folder = new TempFolder();
        folder.Write("config", fixture.Config);
        return await new Command("sh", "-c", script, ServiceProcess.Executable) { Folder = folder.Root }.Run();
    }

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => """
            api: {id: "${file:id.txt}"}
            routes: {GET /a: {authorizer: none}}
            """;

        internal override ServiceOptions Options => new() { Files = { ["id.txt"] = "first" } };
    }
}
