using System.Text.RegularExpressions;
using ExtAuthz.EndToEnd.Portal.Harness;

namespace ExtAuthz.EndToEnd.Portal.Routes;

[Slow]
public sealed class CurlLinesTests
{
    private const string Api = """
        stages: {prod: {}}
        domains: {localhost: {/shop/v2: prod}}
        authorizers:
          pool: &pool {type: cognito, userPoolId: eu-west-1_Test, jwksUri: "${env:POOL_URL}/jwks.json"}
          header: {<<: *pool, identitySource: "$request.header.x-it's`id`$0"}
          query: {<<: *pool, identitySource: $request.querystring.access&token}
          cookie: {<<: *pool, identitySource: $request.cookie.session}
          subprotocol: {<<: *pool, identitySource: $request.header.Sec-WebSocket-Protocol}
        integrations:
          ok: {type: mock, status: 200, body: "served\n"}
          socket: {url: "${env:BACKEND_URL}"}
        usagePlans: {basic: {}}
        apiKeys:
          partner: {value: "${env:PARTNER_KEY}", usagePlan: basic}
        defaults: {authorizer: pool, scopes: orders/read, integration: ok}
        routes:
          GET /:
          GET /orders/1:
          GET /orders/{id}:
          ANY /orders/{id}:
          HEAD /files/{proxy+}:
          DELETE /it's/$(id)/`id`/a&b/[1-2]/!/bücher:
          POST /orders:batch/:
          GET /header: {authorizer: header}
          GET /query: {authorizer: query}
          GET /cookie: {authorizer: cookie}
          GET /subprotocol: {authorizer: subprotocol}
          GET /keyed: {apiKeyRequired: true}
          GET /any-token: {scopes: []}
          $connect: {integration: socket}
          $default:
        """;

    [Theory]
    [InlineData("127.0.0.1", "/prod")]
    [InlineData("localhost", "/shop/v2/")]
    public async Task EveryLine_PastedIntoAShell_Gets200_FromItsOwnRoute(string host, string basePath)
    {
        const string PartnerKey = "a-key-of-at-least-twenty-characters";
        Shell.SkipUnlessPresent();
        await using var portal = await TestPortal.StartStandIns();
        await using var backend = await LoopbackServer.Start(_ => Task.CompletedTask);
        using var folder = new TempFolder();
        var api = Api.Replace("${env:BACKEND_URL}", backend.Url);
        var config = folder.Write("api.yaml", api);
        var dev = new Command(ServiceProcess.Executable, "dev", "--proxy", "builtin", "--port", "0", "--config", config)
        {
            Environment = new() { ["POOL_URL"] = portal.Pool.Url, ["PARTNER_KEY"] = PartnerKey, ["XDG_CONFIG_HOME"] = folder.Root },
        };
        await using var gateway = dev.Start();
        var port = new Uri(await ServiceProcess.WaitForDevUrl(gateway)).Port;

        // The portal is not given PARTNER_KEY, and must do without it.
        await portal.StartReplica(TestPortal.Settings.Replace("https://api.example", $"http://{host}:{port}{basePath}"), api);
        var page = await (await portal.SignIn("sales")).Create("a", "GET /");
        var lines = page.Document.QuerySelectorAll("#token pre, #routes pre").Select(block => block.TextContent);
        var output = await Shell.Script($"API_KEY={PartnerKey}\n{string.Join('\n', lines)}").Run();

        var routes = page.All("#routes .key");
        Assert.Equal(15, routes.Count);
        Assert.Equal("", output.EnsureSuccess().Stderr);
        Assert.Equal(routes.Select(_ => "200"), Regex.Matches(output.Stdout, @"HTTP/1\.1 (\d+)").Select(match => match.Groups[1].Value));
        await Wait.Until(() => gateway.Output.Count(line => line.Contains("  allowed  ")) == routes.Count, "the gateway's lines");
        Assert.All(
            routes.Zip(gateway.Output.Where(line => line.Contains("  allowed  "))),
            pair => Assert.Contains($"[{pair.First}]", pair.Second));
    }
}
