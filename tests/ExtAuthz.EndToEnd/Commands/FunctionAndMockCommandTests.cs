namespace ExtAuthz.EndToEnd.Commands;

/// <summary>The offline commands on function and mock backends. None of them calls a function or issues a ticket.</summary>
public sealed class FunctionAndMockCommandTests
{
    private static readonly string Config = $$"""
        integrations:
          orders: {type: lambda, url: "http://127.0.0.1:{{Ports.Closed}}"}
          ping: {type: mock, status: 202, headers: {x-tag: a}, body: pong}
        defaults: {authorizer: none}
        routes:
          GET /ping: {integration: ping}
          $default: {integration: orders}
        """;

    [Fact]
    public async Task Routes_NameEachType()
    {
        var table = (await Cli.RunWith(Config, "routes")).EnsureSuccess().Stdout;
        var json = (await Cli.RunWith(Config, "routes", "--json")).Json;

        Assert.Contains("ping (mock)", table);
        Assert.Contains("orders (lambda)", table);
        Assert.Equal(("orders", "lambda"), ((string?)json[1]!["integration"], (string?)json[1]!["integrationType"]));
    }

    [Fact]
    public async Task Explain_ShowsAMocksAnswer_AndTheFunctionThatWouldBeCalled()
    {
        var mock = (await Cli.RunWith(Config, "explain", "GET", "/ping")).EnsureSuccess().Stdout;
        var function = (await Cli.RunWith(Config, "explain", "GET", "/a")).EnsureSuccess().Stdout;

        Assert.Matches(@"(?s)202 allowed\s+mock +ping.*body +pong", mock);
        Assert.Contains($"/a to orders (function 127.0.0.1:{Ports.Closed})", function);
        Assert.DoesNotContain(BridgeClient.TicketHeader, function);
    }

    [Fact]
    public async Task Test_ExpectsAMocksAnswerAndAFunctionsName()
    {
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", Config);
        folder.Write("cases.yaml", """
            cases:
              - {request: GET /ping, expect: {status: 202, reason: allowed, integration: ping, headers: {x-tag: a}}}
              - {request: GET /a, expect: {status: 200, integration: orders}}
            """);

        var result = await new Cli("test", "cases.yaml") { Folder = folder.Root }.Run();

        Assert.EndsWith("2 passed, 0 failed\n", result.EnsureSuccess().Stdout);
    }

    [Fact]
    public async Task Envoy_GivesThemNoRouteOrCluster_AndNeedsNoneOfTheirSecrets()
    {
        var config = Config.Replace("type: lambda,", "type: lambda, headers: {x-key: '${env:UNSET}'},");

        var envoy = (await Cli.RunWith(config, "envoy")).EnsureSuccess().Stdout;

        Assert.Contains("cluster: functions", envoy);
        Assert.Contains("direct_response: {status: 404}", envoy);
        Assert.DoesNotMatch(@"\b(orders|ping)\b", envoy);
    }
}
