using System.Net;
using System.Net.Sockets;

namespace ExtAuthz.EndToEnd.Commands;

public sealed class ServeFlagTests
{
    private const string Config = "routes: {GET /a: {authorizer: none}}";

    [Theory]
    [Slow]
    [InlineData(true)]
    [InlineData(false)]
    public async Task EverySetting_IsAFlag_AndAVariable(bool asFlags)
    {
        using var folder = new TempFolder();
        var (socket, admin) = ($"unix:{folder.PathOf("own.sock")}", $"127.0.0.1:{Ports.Free()}");
        (string Flag, string Variable, string Value, string Overridden)[] settings =
        [
            ("--config", "EXTAUTHZ_CONFIG", folder.Write("other.yaml", Config), "absent.yaml"),
            ("--listen", "EXTAUTHZ_LISTEN", socket, "nonsense"),
            ("--admin", "EXTAUTHZ_ADMIN", admin, "nonsense"),
            ("--redis", "EXTAUTHZ_REDIS", $"127.0.0.1:{Ports.Closed}", "nonsense"),
            ("--shadow", "EXTAUTHZ_SHADOW", "true", "false"),
            ("--log-decisions", "EXTAUTHZ_LOG_DECISIONS", "all", "none"),
        ];
        await using var service = await Service.Start(null, new ServiceOptions
        {
            Folder = folder,
            Arguments = asFlags ? [.. settings.Select(setting => $"{setting.Flag}={setting.Value}")] : [],
            Environment = settings.ToDictionary(setting => setting.Variable, string? (each) => asFlags ? each.Overridden : each.Value),
        });
        var allowed = Request.Get("/a");

        Assert.Equal((socket, admin), (service.Listen, service.Admin));
        Assert.Equal((200, "no_route"), (await service.Check("GET /b")).Outcome);
        Assert.Equal((200, "allowed"), (await service.Check(allowed)).Outcome);
        await service.WaitForDecision(allowed);
        await service.WaitForEvent("redis_down");
    }

    [Theory]
    [InlineData("--listen", "9191", "--listen cannot be `9191`; write `127.0.0.1:9191`")]
    [InlineData("--admin", "127.0.0.1:70000", "--admin cannot be `127.0.0.1:70000`;")]
    [InlineData("--log-decisions", "some", "--log-decisions cannot be `some`; use denied, all or none")]
    [InlineData("--redis", "password=hunter2", "--redis: the Redis address must be HOST:PORT")]
    [InlineData("--listen", "unix:absent/check.sock", "cannot listen on unix:")]
    [InlineData("--listen", "unix:extauthz.yaml", "extauthz.yaml` is not a socket;")]
    [InlineData("EXTAUTHZ_LISTEN", "9191", "EXTAUTHZ_LISTEN cannot be `9191`;")]
    [InlineData("EXTAUTHZ_LOG_DECISIONS", "some", "EXTAUTHZ_LOG_DECISIONS cannot be `some`;")]
    [InlineData("EXTAUTHZ_SHADOW", "off", "EXTAUTHZ_SHADOW cannot be `off`; use true or false")]
    public async Task BadValue_ExitsWith2_AndNamesItsSource(string name, string value, string message)
    {
        var result = await Serve(name, value);

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Contains(message, Assert.Single(result.Stderr.TrimEnd().Split('\n')));
        Assert.DoesNotContain("hunter2", result.Stderr);
    }

    [Theory]
    [InlineData("--listen")]
    [InlineData("--admin")]
    public async Task TakenPort_ExitsWith2_AndNamesIt(string flag)
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();

        var result = await Serve(flag, $"{holder.LocalEndpoint}");

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Contains($"{holder.LocalEndpoint}: address already in use", Assert.Single(result.Stderr.TrimEnd().Split('\n')));
    }

    [Fact]
    [Slow]
    public async Task SocketFile_IsTakenOverFromADeadProcess_ButNotFromALiveOne()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs Unix sockets.");
        using var folder = new TempFolder();
        var options = new ServiceOptions { Folder = folder, UnixSocket = true };
        await using var first = await Service.Start(Config, options);

        var refused = await Serve("--listen", first.Listen);
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("another process listens", refused.Stderr);
        Assert.True((await first.Check("GET /a")).Allowed);

        first.Process.Send(Signal.Kill);
        await first.Process.WaitForExit();
        await using var second = await Service.Start(null, options);
        Assert.True((await second.Check("GET /a")).Allowed);
    }

    private static async Task<CommandResult> Serve(string name, string value)
    {
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", Config);
        var isFlag = name.StartsWith('-');
        var command = Cli.Command(isFlag ? ["serve", name, value] : ["serve"]) with { Folder = folder.Root };
        command.Environment["EXTAUTHZ_LISTEN"] = command.Environment["EXTAUTHZ_ADMIN"] = "127.0.0.1:0";
        if (!isFlag)
        {
            command.Environment[name] = value;
        }

        return await command.Run();
    }
}
