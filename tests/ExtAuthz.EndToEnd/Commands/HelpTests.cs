namespace ExtAuthz.EndToEnd.Commands;

public sealed class HelpTests
{
    [Theory]
    [InlineData("init", "--config")]
    [InlineData("dev", "--echo")]
    [InlineData("token", "--scope")]
    [InlineData("serve", "--log-decisions")]
    [InlineData("validate", "--config")]
    [InlineData("routes", "--json")]
    [InlineData("explain", "--header")]
    [InlineData("test", "CASES")]
    public async Task Help_OfACommand_ListsItsFlagsAndEndsWithExamples(string command, string flag)
    {
        var parts = (await Cli.Run(command, "--help")).EnsureSuccess().Stdout.Split("Examples:");

        Assert.Contains(flag, parts[0]);
        Assert.All(parts[1].Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Assert.Contains($"extauthz {command}", line));
        Assert.Contains($"extauthz {command}", parts[1]);
    }

    [Theory]
    [InlineData("--help", 0, "validate")]
    [InlineData("help routes", 0, "extauthz routes --json")]
    [InlineData("", 2, "validate")]
    public async Task Help_AskedForInOtherWays_IsShown(string line, int exitCode, string text)
    {
        var result = await Cli.Run(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((exitCode, ""), (result.ExitCode, result.Stderr));
        Assert.Contains(text, result.Stdout);
    }

    [Fact]
    public async Task Version_IsTheProjects()
    {
        var shown = (await Cli.Run("--version")).EnsureSuccess().Stdout.Trim().Split('+')[0];

        Assert.Contains($"<Version>{shown}</Version>", Repository.Read("Directory.Build.props"));
    }

    [Theory]
    [InlineData("valdate", "there is no command `valdate`; did you mean `validate`?")]
    [InlineData("--config x.yaml validate", "expected a command before `--config`; see `extauthz validate --help`")]
    [InlineData("serve --shadwo", "`serve` has no flag `--shadwo`; did you mean `--shadow`?")]
    [InlineData("serve --dev", "`serve` has no flag `--dev`;")]
    [InlineData("explain --jsno GET /x", "`explain` has no flag `--jsno`; did you mean `--json`?")]
    [InlineData("test --bogus=secret", "`test` has no flag `--bogus`; see `extauthz test --help`")]
    [InlineData("explain GET", "`explain` needs PATH;")]
    [InlineData("test", "`test` needs CASES;")]
    [InlineData("validate api.yaml", "`validate` got more arguments than it takes; name the config with --config FILE")]
    [InlineData("routes --config", "Required argument missing for option: '--config'; see `extauthz routes --help`")]
    [InlineData("explain GET https://api.example/x", "PATH does not start with `/`;")]
    [InlineData("explain GET /x --source-ip nowhere", "--source-ip is not an IP address;")]
    [InlineData("explain GET /x --client-cert global.json", "`global.json` holds no certificate;")]
    public async Task BadUsage_ExitsWith2_AndNamesTheCause(string line, string message)
    {
        var result = await Cli.Run(line.Split(' '));

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.StartsWith($"extauthz: {message}", result.Stderr);
        Assert.Single(result.Stderr.TrimEnd().Split('\n'));
    }

    [Theory]
    [InlineData("authorization:", "Bearer", "eyJ0b2tlbg.c2VjcmV0")]
    [InlineData("Bearer eyJ0b2tlbg.c2VjcmV0")]
    public async Task BadUsage_AroundAToken_DoesNotEchoIt(params string[] header)
    {
        var result = await Cli.Run(["explain", "GET", "/x", "-H", .. header]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("-H 'name: value'", result.Stderr);
        Assert.DoesNotContain("eyJ", result.Stderr + result.Stdout);
    }
}
