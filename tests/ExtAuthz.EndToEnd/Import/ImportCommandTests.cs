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

        Assert.Equal("Imported the HTTP API `ServerlessHttpApi`: 1 route, 0 open.", imported.Stderr.Trim());
        Assert.Equal(0, (await Cli.RunWith(imported.Stdout, "validate")).ExitCode);
    }
}
