namespace ExtAuthz.EndToEnd.Dev;

public sealed class InitTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task Init_WritesAConfigWithoutWarnings_CasesThatPass_AndTheSchema()
    {
        (await _workspace.Run("init")).EnsureSuccess();

        Assert.Equal(["cases.yaml", "extauthz.schema.json", "extauthz.yaml"], Entries());
        Assert.Equal(new CommandResult(0, "extauthz.yaml is valid: 4 routes, 1 authorizer\n", ""), await _workspace.Run("validate"));
        Assert.EndsWith("3 passed, 0 failed\n", (await _workspace.Run("test", "cases.yaml")).EnsureSuccess().Stdout);
        Assert.Equal(Repository.Read("extauthz.schema.json"), File.ReadAllText(_workspace.Folder.PathOf("extauthz.schema.json")));
    }

    [Theory]
    [InlineData("extauthz.yaml")]
    [InlineData("cases.yaml")]
    [InlineData("extauthz.schema.json")]
    public async Task Init_WhereAFileExists_ChangesNothing(string name)
    {
        var path = _workspace.Folder.Write(name, "mine");

        var result = await _workspace.Run("init");

        var message = $"extauthz: `{name}` exists, so nothing was written; run `init` in another folder\n";
        Assert.Equal(new CommandResult(2, "", message), result);
        Assert.Equal([name], Entries());
        Assert.Equal("mine", File.ReadAllText(path));
    }

    [Fact]
    public async Task Init_DoesNotWriteThroughABrokenLink()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs symbolic links.");
        File.CreateSymbolicLink(_workspace.Folder.PathOf("extauthz.schema.json"), "elsewhere");

        Assert.Equal(2, (await _workspace.Run("init")).ExitCode);
        Assert.Equal(["extauthz.schema.json"], Entries());
    }

    [Fact]
    public async Task Init_WithAConfigPath_WritesBesideIt()
    {
        Directory.CreateDirectory(_workspace.Folder.PathOf("api"));

        (await _workspace.Run("init", "--config", "api/books.yaml")).EnsureSuccess();

        (await _workspace.Run("test", "api/cases.yaml", "--config", "api/books.yaml")).EnsureSuccess();
        Assert.Equal(["api"], Entries());
    }

    [Theory]
    [InlineData("absent/extauthz.yaml", "cannot write to the folder `absent`: it does not exist; choose another")]
    [InlineData("extauthz.json", "`init` cannot write the config to `extauthz.json`; name it like `api/extauthz.yaml`")]
    [InlineData("cases.yaml", "`init` cannot write the config to `cases.yaml`; name it like `api/extauthz.yaml`")]
    public async Task Init_WithAPathThatCannotBeWritten_SaysSoInOneLine(string path, string message)
    {
        Assert.Equal(new CommandResult(2, "", $"extauthz: {message}\n"), await _workspace.Run("init", "--config", path));
        Assert.Empty(Entries());
    }

    [Fact]
    [Slow]
    public async Task Init_ThatRunsOutOfSpaceAtTheLastFile_LeavesNothing()
    {
        Shell.SkipUnlessPresent();

        // The config and the cases fit in 4 KB, and the schema does not.
        var script = Shell.Script("trap '' XFSZ; ulimit -f 4; extauthz init") with { Folder = _workspace.Folder.Root };
        script.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        var result = await script.Run();

        Assert.Equal(2, result.ExitCode);
        Assert.StartsWith("extauthz: cannot write to the folder `.`: ", Assert.Single(result.Stderr.TrimEnd().Split('\n')));
        Assert.Empty(Entries());
    }

    private List<string> Entries() =>
        [.. Directory.EnumerateFileSystemEntries(_workspace.Folder.Root).Select(path => Path.GetFileName(path)).Order()];
}
