using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using ExtAuthz.Demo.Pool;
using ExtAuthz.EndToEnd.Portal.Harness;

namespace ExtAuthz.EndToEnd.Portal;

[Slow]
public sealed class BrowserTests
{
    [Fact]
    public async Task Demo_ByKeyboard_GivesLinesThatGet200_UntilTheClientIsDeleted()
    {
        Chromium.SkipIfAbsent();
        Shell.SkipUnlessPresent();
        await using var demo = StartDemo();

        var story = await Chromium.Run("story.mjs", new { url = await UrlOf(demo) });

        Assert.Empty(story["errors"]!.AsArray());
        Assert.Equal(["orders/read"], story["scopes"].Deserialize<string[]>()!);
        Assert.Equal(["GET /customers/{id}/orders"], story["alsoOpened"].Deserialize<string[]>()!);
        Assert.Equal("<img src=x onerror=alert(1)> & Söhne", (string?)story["title"]);
        Assert.StartsWith("HTTP/1.1 200", (string?)story["before"]);
        Assert.Matches("\"x-auth-scopes\": ?\"orders/read\"", (string?)story["before"]);
        Assert.False((bool)story["hasSecretAfterReload"]!);
        Assert.StartsWith("HTTP/1.1 200", (string?)story["whileAsking"]);
        Assert.Equal("No clients yet", (string?)story["listAfter"]);
        Assert.Contains("returned error: 400", (string?)story["after"]);
        Assert.StartsWith("HTTP/1.1 401", (string?)story["after"]);
        Assert.Equal("Demo sign-in", (string?)story["lastPage"]);

        await demo.WaitForLine(line => line.Contains("sign_out"), "the audit log was printed");
        var actions = Regex.Matches(demo.ToString(), "\"action\":\"(\\w+)\",\"outcome\":\"done\"").Select(match => match.Groups[1].Value);
        Assert.Equal(["sign_in", "create_client", "show_secret", "delete_client", "sign_out"], actions);
        Assert.DoesNotContain((string)story["secret"]!, demo.ToString());
    }

    [Theory]
    [InlineData((int)Signal.Interrupt)]
    [InlineData((int)Signal.Terminate)]
    public async Task Demo_OnASignal_StopsThePortal(int signal)
    {
        await using var demo = StartDemo();
        var url = new Uri(await UrlOf(demo));

        demo.Send((Signal)signal);

        Assert.Equal(0, await demo.WaitForExit());
        Assert.Throws<SocketException>(() => new TcpClient(url.Host, url.Port).Dispose());
    }

    /// <summary>Leaves its screenshots in <c>artifacts/portal</c>.</summary>
    [Fact]
    public async Task EveryPage_OnAPhoneAndADesktop_PassesAxe_AndFits()
    {
        Chromium.SkipIfAbsent();
        await using var portal = await TestPortal.Start(TestPortal.Settings.Replace("api.example", "api.example/prod"), LargerDemoApi());
        portal.Provider.Roles = [new("a", "Sales", ["sales"]), new("b", "Admin", ["admins"]), new("c", "Newcomer", [])];
        portal.AddClient($"extauthz.shop.logistics.{new string('A', 90)}", "shipping/track");
        var changed = portal.AddClient("extauthz.shop.logistics.Changed", "shipping/track", """{"AllowedOAuthFlows": ["code"]}""");
        var broken = portal.AddClient("extauthz.shop.logistics.Broken", "orders/read");
        for (var number = 4; number <= 1000; number++)
        {
            portal.AddClient($"extauthz.shop.logistics.Carrier {number:D4}", "shipping/track");
        }

        portal.Pool.Interceptor = (http, operation, request, perform) => (string?)request["ClientId"] == "outage"
            ? LocalPool.Fail(http, 503, "ServiceUnavailable", "")
            : portal.Faults.Intercept(http, operation, request, perform);
        string[][] tours =
        [
            [
                "open /", "click Sales", "look empty", "click New client", "type Warehouse sync", "click Review", "look form-error",
                "check GET /orders", "filter invoices", "absent POST /orders", "filter", "unfold cannot pick", "look form",
                "check POST /orders", "click Review", "look review",
                "click Create", "look secret", "click Delete", "look delete", "click Keep it", "look client",
                "open /clients/outage", "look outage", "click Sign out", "look signed-out",
            ],
            [
                "open /", "click Admin", "look list", "type nothing", "click Search", "look no-match", "click Resource servers",
                "look servers", "click New resource server", "look new-server", "open /resource-servers/view?id=orders", "look server",
                "click Delete", "look delete-server", "open /resource-servers/delete-scope?id=orders&scope=read", "look delete-scope",
                "click Delete the scope", $"open /clients/{broken}", "look deleted-scope", $"open /clients/{changed}", "look changed",
            ],
            ["open /", "click Newcomer", "look no-team"],
        ];

        var seen = await Chromium.Run("inspect.mjs", new { url = portal.Url, folder = Repository.PathOf("artifacts/portal"), tours });

        Assert.Equal("", string.Join('\n', seen["faults"]!.AsArray()));
        Assert.Equal(
            [
                "Clients", "New client", "New client", "Review the client", "Warehouse sync", "Delete Warehouse sync?", "Warehouse sync",
                "Cognito is unavailable", "You are signed out", "Clients", "Clients", "Resource servers", "New resource server", "orders",
                "Delete orders?", "Delete orders/read?", "Broken", "The portal cannot manage this client", "You are not in a team yet",
            ],
            seen["titles"].Deserialize<string[]>()!);
    }

    // Enough routes for the form to have a filter.
    private static string LargerDemoApi() =>
        Repository.Read("src/ExtAuthz.Demo/PortalDemo/api.yaml").Replace("eu-west-1_Demo", TestPortal.PoolId).Replace("DEMO_", "")
        + string.Concat(Enumerable.Range(1, 4).Select(number => $"  GET /reports/{number}: {{scopes: orders/write}}\n"));

    private static ChildProcess StartDemo()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test needs signals and GNU env.");

        // A process that a script starts in the background would inherit an ignored SIGINT.
        return new Command("env", "--default-signal=INT", Path.Combine(AppContext.BaseDirectory, "ExtAuthz.Demo"), "--portal").Start();
    }

    private static async Task<string> UrlOf(ChildProcess demo) =>
        (await demo.WaitForLine(line => line.StartsWith("Portal: ", StringComparison.Ordinal), "the demo printed its URL"))[8..];
}
