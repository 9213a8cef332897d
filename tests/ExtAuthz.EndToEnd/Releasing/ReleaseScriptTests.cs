using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Releasing;

/// <summary>Runs <c>.ci/release</c>, which has the steps of the release workflow that need no GitHub.</summary>
public sealed class ReleaseScriptTests
{
    private static readonly string Version = typeof(ReleaseScriptTests).Assembly.GetName().Version!.ToString(3);

    [Fact]
    public async Task CodeChartAndChangelog_HaveOneVersion() => (await Run("check-tag", $"v{Version}")).EnsureSuccess();

    [Theory]
    [InlineData("v1.2.30", "1.2.3", "1.2.3", "1.2.3", "tag v1.2.3")]
    [InlineData("1.2.3", "1.2.3", "1.2.3", "1.2.3", "tag v1.2.3")]
    [InlineData("v1.2.3", "1.2.30", "1.2.3", "1.2.3", "set version")]
    [InlineData("v1.2.3", "1.2.3", "1.2.2", "1.2.3", "set appVersion")]
    [InlineData("v1.2.3", "1.2.3", "1.2.3", "Unreleased", "CHANGELOG.md")]
    public async Task AnotherVersionAnywhere_StopsTheRelease(string tag, string chart, string app, string changelog, string fix)
    {
        Shell.SkipUnlessPresent();
        using var checkout = new TempFolder();
        checkout.Write("Directory.Build.props", "<Version>1.2.3</Version>\n");
        checkout.Write("k8s/chart/Chart.yaml", $"version: {chart}\nappVersion: \"{app}\"\n");
        checkout.Write("CHANGELOG.md", $"# Changelog\n## {changelog}\n## 1.2.3\n");
        var script = checkout.Write(".ci/release", Repository.Read(".ci/release"));

        var result = await new Command("bash", script, "check-tag", tag).Run();

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(fix, result.Stderr);
    }

    [Fact]
    public async Task Names_AreInLowerCase_AsRegistriesRequire()
    {
        var result = await Run("names", "registry.example", "Some-Team");

        Assert.Equal(
            $"version={Version}\nimage=registry.example/some-team/extauthz\ncharts=oci://registry.example/some-team/charts\n",
            result.EnsureSuccess().Stdout);
    }

    [Theory]
    [InlineData("")]
    [InlineData("registry")]
    [InlineData("https://registry.example")]
    [InlineData("registry.example/team")]
    public async Task RegistryThatIsNoHost_StopsTheRelease(string registry)
    {
        var result = await Run("names", registry, "team");

        Assert.Equal((1, ""), (result.ExitCode, result.Stdout));
        Assert.Contains("REGISTRY", result.Stderr);
    }

    [Fact]
    public async Task PackagedChart_RunsThePublishedImage()
    {
        Assert.SkipUnless(Command.Exists("helm"), "This test needs helm on the PATH.");
        using var folder = new TempFolder();
        var config = Repository.PathOf("examples/quickstart/extauthz.yaml");

        (await Run("chart", "registry.example/team/extauthz", folder.Root)).EnsureSuccess();

        var helm = new Command(
            "helm", "template", folder.PathOf($"extauthz-{Version}.tgz"), "--set-file", $"config={config}",
            "--set", "portal.enabled=true,portal.settings=name: shop,networkPolicy.enabled=false");
        var rendered = (await helm.Run()).EnsureSuccess().Stdout;
        Assert.Contains($"registry.example/team/extauthz:{Version}", rendered);
        Assert.Contains($"registry.example/team/extauthz-portal:{Version}", rendered);
    }

    [Fact]
    public async Task Notes_AreThisVersionsAlone_AndLinkToFilesAtItsTag()
    {
        var prefix = $"https://code.example/repository/blob/v{Version}/";

        var notes = (await Run("notes", "https://code.example/repository")).EnsureSuccess().Stdout;

        var links = Regex.Matches(notes, @"\]\(([^)#]+)").Select(link => link.Groups[1].Value).ToList();
        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.StartsWith(prefix, link));
        Assert.All(links, link => Assert.True(Path.Exists(Repository.PathOf(link[prefix.Length..])), link));
        Assert.DoesNotContain("The first release", notes);
    }

    private static Task<CommandResult> Run(params string[] arguments)
    {
        Shell.SkipUnlessPresent();
        return new Command("bash", [Repository.PathOf(".ci/release"), .. arguments]).Run();
    }
}
