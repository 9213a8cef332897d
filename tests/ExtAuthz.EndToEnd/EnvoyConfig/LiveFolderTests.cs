using System.Net;
using ExtAuthz.Core.Configuration;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.EnvoyConfig.Live;

namespace ExtAuthz.EndToEnd.EnvoyConfig;

/// <summary>The cases of <c>envoy --live</c> that the reference folder does not have.</summary>
public sealed class LiveFolderTests : IDisposable
{
    private static readonly string Plain = Generated.ConfigFor("http://127.0.0.1:8081");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", "check.yaml clusters.yaml envoy.yaml routes.yaml")]
    [InlineData("--tls-cert a.pem --tls-key a.key", "certificate.yaml check.yaml clusters.yaml envoy.yaml routes.yaml")]
    public async Task Live_RelativeFolder_IsCreatedAndNamedByItsAbsolutePath(string flags, string files)
    {
        _folder.Write("extauthz.yaml", Plain);

        var result = await Run(["--live", "a/../new/live/", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal((0, ""), (result.ExitCode, result.Stdout));
        Assert.Equal(files.Split(' '), Directory.GetFiles(_folder.PathOf("new/live")).Select(Path.GetFileName).Order());
        var bootstrap = File.ReadAllText(_folder.PathOf("new/live/envoy.yaml"));
        var clusters = YamlJson.Parse(bootstrap).TextAt("dynamic_resources/cds_config/path_config_source/path");
        Assert.Equal(Path.GetFullPath(_folder.PathOf("new/live/clusters.yaml")), clusters);
        Assert.DoesNotContain("client-ca", bootstrap);
    }

    [Fact]
    public async Task Live_InTheFolderOfAFileThatTheConfigIncludes_OverwritesNothing()
    {
        _folder.Write("extauthz.yaml", Generated.ConfigFor("${file:check.yaml}"));
        var included = _folder.Write("check.yaml", "http://127.0.0.1:8081");

        var result = await Run("--live", ".");

        Assert.Equal((2, "http://127.0.0.1:8081"), (result.ExitCode, File.ReadAllText(included)));
        Assert.Contains("--live would overwrite", result.Stderr);
    }

    [Fact]
    public void Writer_WithoutAdmin_LeavesOutOnlyThat()
    {
        var settings = EnvoySettings.From(ConfigLoader.Parse(Plain, "extauthz.yaml").Config!);
        var service = new HostAndPort("127.0.0.1", 9191);
        var options = new EnvoyOptions(IPAddress.Loopback, 8080, service, service) { LiveFolder = _folder.Root };
        var expected = YamlJson.Parse(Bootstrap.Build(settings, options).ToFileText());
        Assert.True(expected.AsObject().Remove("admin"));

        LiveFolderWriter.Write(new DiskFolder(_folder.Root), settings, options with { HasAdmin = false });

        Generated.AssertSame(File.ReadAllText(_folder.PathOf("envoy.yaml")), expected);
    }

    private Task<CommandResult> Run(params string[] flags) => new Cli(["envoy", .. flags]) { Folder = _folder.Root }.Run();
}
