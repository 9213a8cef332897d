using System.Net;
using System.Net.Sockets;
using ExtAuthz.Demo.PortalDemo;

namespace ExtAuthz.EndToEnd.Portal.Hosting;

[Slow]
public sealed class PortalCommandTests
{
    [Fact]
    public async Task Check_OnTheExample_PrintsTheGrants()
    {
        var command = new Command(PortalServers.PortalExecutable, "--check")
        {
            Folder = Repository.PathOf("examples/portal"),
            Environment = new() { ["PORTAL_CLIENT_SECRET"] = "dummy", ["PORTAL_SESSION_KEY"] = "0123456789abcdefghijklmnopqrstuv" },
        };

        var result = (await command.Run()).EnsureSuccess();

        Assert.Equal("", result.Stderr);
        Assert.StartsWith("The portal shop is valid: 3 of 3 routes", result.Stdout);
        Assert.Contains("Team `sales`, the group `sales`: orders/read orders/write\n", result.Stdout);
    }

    [Theory]
    [InlineData("--listen 0.0.0.0:0 --check", "has no `url`")]
    [InlineData("--listen 127.0.0.1", "--listen cannot be")]
    [InlineData("--listen 9194", "--listen cannot be")]
    [InlineData("--listen 127.0.0.1:TAKEN", "cannot listen on 127.0.0.1:")]
    [InlineData("--settings other.yaml", "other.yaml:1:1: the file does not exist")]
    [InlineData("--settings extauthz.yaml", "this is an API's config")]
    [InlineData("--lissen", "--lissen")]
    public async Task BadUsage_Exits2_WithTheCause(string arguments, string expected)
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        using var folder = new TempFolder();
        folder.Write("portal.yaml", Harness.TestPortal.Settings);
        folder.Write("extauthz.yaml", Harness.TestPortal.Api);
        var closed = $"http://127.0.0.1:{Ports.Closed}";
        var words = arguments.Replace("TAKEN", $"{((IPEndPoint)taken.LocalEndpoint).Port}").Split(' ');
        var command = new Command(PortalServers.PortalExecutable, words)
        {
            Folder = folder.Root,
            Environment = new() { ["POOL_URL"] = closed, ["SIGN_IN_URL"] = closed },
        };

        var result = await command.Run();

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(expected, result.Stderr);
    }
}
