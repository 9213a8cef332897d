namespace ExtAuthz.EndToEnd.Import;

public sealed class ImportCommandTests
{
    private const string Template = "tests/ExtAuthz.EndToEnd/Import/sam.yaml";

    [Theory]
    [InlineData("absent.yaml", "absent.yaml:1:1: the file does not exist")]
    [InlineData("global.json", "global.json:1:1: this is not an API")]
    [InlineData($"{Template} --set hunter2", "is not NAME=VALUE")]
    [InlineData($"{Template} --set A=hunter2 --set A=hunter2", "gives `A` twice")]
    [InlineData($"{Template} --api Rest --set SHOP_ULR=hunter2", "did you mean `APIGW_SHOP_URL`?")]
    public async Task BadInput_PrintsNoConfigAndNoValue(string arguments, string error)
    {
        var result = await Cli.Run(["import", .. arguments.Split(' ')]);

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Contains(error, result.Stderr);
        Assert.DoesNotContain("hunter2", result.Stderr);
    }

    [Fact]
    public async Task WithEveryValueGiven_TheConfigValidates()
    {
        var imported = await Cli.Run("import", Template, "--api", "ServerlessHttpApi", "--set", "APIGW_SHOP_URL=http://127.0.0.1:1");

        Assert.StartsWith("Imported the HTTP API `ServerlessHttpApi`: 1 route, 0 open.", imported.Stderr);
        Assert.DoesNotContain("Values to give", imported.Stderr);
        Assert.Equal(0, (await Cli.RunWith(imported.Stdout, "validate")).ExitCode);
    }

    [Theory]
    [InlineData("--api Rest")]
    [InlineData("--api Http")]
    [InlineData("--api Rest --keep-functions")]
    [InlineData("--api Http --keep-functions")]
    public async Task GeneratedCases_PassWithNoVariableSet_AndFailOnceARouteIsOpened(string flags)
    {
        using var folder = FolderWithTemplate();

        var imported = await RunIn(folder, $"import sam.yaml {flags} --output extauthz.yaml --cases cases.yaml".Split(' '));
        var passed = await RunIn(folder, "test", "cases.yaml");
        folder.Write("extauthz.yaml", File.ReadAllText(folder.PathOf("extauthz.yaml")).Replace("authorizer: iam", "authorizer: none"));
        var failed = await RunIn(folder, "test", "cases.yaml");

        Assert.Equal("", imported.EnsureSuccess().Stdout);
        Assert.Contains("ok    GET /iam with a valid signature", passed.EnsureSuccess().Stdout);
        Assert.Equal(1, failed.ExitCode);
        Assert.Contains("FAIL  GET /iam with no credentials", failed.Stdout);
    }

    [Theory]
    [InlineData("--output extauthz.yaml --cases cases.yaml", "choose one with --api")]
    [InlineData("--api Rest --output extauthz.yaml --cases absent/cases.yaml", "its folder does not exist")]
    [InlineData("--api Rest --output absent/extauthz.yaml --cases extauthz.yaml", "its folder does not exist")]
    [InlineData("--api Rest --output . --cases extauthz.yaml", "it is a folder")]
    [InlineData("--api Rest --output extauthz.yaml --cases ./extauthz.yaml", "is named twice")]
    [InlineData("--api Rest --output sam.yaml", "is named twice")]
    public async Task FailedImport_ChangesNoFile(string arguments, string error)
    {
        using var folder = FolderWithTemplate();
        var existing = folder.Write("extauthz.yaml", "# the old config");

        var result = await RunIn(folder, ["import", "sam.yaml", .. arguments.Split(' ')]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(error, result.Stderr);
        Assert.Equal("# the old config", File.ReadAllText(existing));
        Assert.Equal(["extauthz.yaml", "sam.yaml"], Directory.GetFileSystemEntries(folder.Root).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task Output_KeepsTheLinkAndThePermissionsOfTheFileThatItReplaces()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Needs Unix file modes.");
            return;
        }

        using var folder = FolderWithTemplate();
        var target = folder.Write("private.yaml", "");
        File.SetUnixFileMode(target, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        File.CreateSymbolicLink(folder.PathOf("extauthz.yaml"), target);

        (await RunIn(folder, "import", "sam.yaml", "--api", "Rest", "--output", "extauthz.yaml")).EnsureSuccess();

        Assert.StartsWith("version: 1", File.ReadAllText(target));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(target));
    }

    private static TempFolder FolderWithTemplate()
    {
        var folder = new TempFolder();
        File.Copy(Path.Combine(Repository.Root, Template), folder.PathOf("sam.yaml"));
        return folder;
    }

    private static Task<CommandResult> RunIn(TempFolder folder, params string[] arguments) =>
        new Cli(arguments) { Folder = folder.Root }.Run();
}
