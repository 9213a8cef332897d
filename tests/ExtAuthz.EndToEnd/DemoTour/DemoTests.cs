using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using ExtAuthz.Demo.Scenario;

namespace ExtAuthz.EndToEnd.DemoTour;

public sealed class DemoTests
{
    private static readonly int[] NamedPorts =
        [DemoPorts.Orders, DemoPorts.Legacy, DemoPorts.Gateway, DemoPorts.Issuer, DemoPorts.Function, DemoPorts.Check, DemoPorts.Admin];

    [Fact]
    public async Task Demo_PrintsWhatTheManualShows_EvenWhenItsPortsAreTaken()
    {
        using var taken = Listen(0);

        var output = (await Demo(NamedPorts.ToDictionary(port => port, _ => PortOf(taken))).Run()).EnsureSuccess().Stdout;

        Assert.Matches(@"POST /orders +reporting +POST /orders +403 +missing_scope\n", output);
        Assert.Matches(@"200 +allowed +orders got POST /orders\n +x-auth-principal: order-service\n", output);
        Assert.Contains("14 of 14 HTTP requests through `extauthz dev` ended as expected.", output);
        Assert.Contains(output, Repository.Read("docs/dev.md"));
    }

    [Fact]
    public void WrongRow_IsNamed()
    {
        var denied = new Outcome("POST /orders", 403, "missing_scope");
        var leaked = denied with { Received = "orders got POST /orders" };

        var report = TourReport.Format([new TourResult("POST /orders", "reporting", Expected: denied, Actual: leaked)]);

        Assert.Contains("WRONG: POST /orders by reporting should give 403 missing_scope", report);
        Assert.Contains("0 of 1 HTTP requests", report);
    }

    [Fact]
    [Slow]
    public async Task WithACollector_EachRowIsOneTrace_WithTheCheckAndTheFunctionCallUnderIt()
    {
        await using var collector = await Collector.Start(grpc: true);

        (await (Demo() with { Environment = new() { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url } }).Run()).EnsureSuccess();

        var rows = collector.Spans.Where(span => span.ServiceName == "demo").ToList();
        Assert.Equal(14, rows.DistinctBy(row => row.TraceId).Count());
        Assert.All(rows, row => Assert.Equal(("extauthz.proxy", "extauthz.check"), (ChildOf(row).Name, ChildOf(ChildOf(row)).Name)));
        var carriersCheck = ChildOf(ChildOf(rows.Single(row => row.Name == "GET /parcels/7 (carrier)")));
        Assert.Equal("extauthz.function", ChildOf(carriersCheck).Name);

        ExportedSpan ChildOf(ExportedSpan parent) => Assert.Single(collector.Spans, span => span.ParentId == parent.Id);
    }

    [Fact]
    [Slow]
    public async Task Stay_PrintsCurlLinesThatWork_AndServesEnvoysChecks_UntilItIsStopped()
    {
        Shell.SkipUnlessPresent();
        var ports = FreePorts();
        await using var demo = Demo(ports, "--stay").Start();
        await demo.WaitForLine(line => line.Contains("envoy -c envoy/envoy.yaml"), "the demo printed what to try");

        var printed = string.Join('\n', demo.Output.Where(line => line.Contains("curl ")));
        var replies = (await Shell.Script(printed).Run()).EnsureSuccess().Stdout;

        Assert.Equal(["200", "403", "200", "200"], Regex.Matches(replies, @"HTTP/1\.1 (\d+)").Select(match => match.Groups[1].Value));
        Assert.Contains("orders got GET /orders/42\n", replies);
        Assert.Contains("x-auth-principal: reporting\n", replies);
        Assert.Contains("legacy got GET /about\n", replies);

        using var client = new CheckClient($"127.0.0.1:{ports[DemoPorts.Check]}");
        Assert.Equal("orders", (await client.Check(Request.Get("/health").ToCheck(), [])).Backend.Integration);
        Assert.Equal(0, await demo.Stop());

        // Listening would throw if extauthz had outlived the demo.
        Listen(ports[DemoPorts.Check]).Dispose();
        Listen(ports[DemoPorts.Gateway]).Dispose();
    }

    [Fact]
    public void Stay_ByDefault_UsesThePortsOfEnvoysConfig()
    {
        var envoy = Repository.Read("envoy/envoy.yaml");

        Assert.All(
            [DemoPorts.Orders, DemoPorts.Legacy, DemoPorts.Check],
            port => Assert.Contains($"port_value: {DemoPorts.Fixed().For(port)}", envoy));
    }

    [Fact]
    public async Task Stay_WithAPortTaken_SaysWhich()
    {
        using var taken = Listen(0);
        var ports = FreePorts();
        ports[DemoPorts.Issuer] = PortOf(taken);

        var result = await Demo(ports, "--stay").Run();

        Assert.Equal(2, result.ExitCode);
        Assert.Contains($"127.0.0.1:{PortOf(taken)}", result.Stderr);
    }

    [Fact]
    public async Task UnknownFlag_GetsTheUsage()
    {
        var result = await Demo("--stray").Run();

        Assert.Equal(2, result.ExitCode);
        Assert.StartsWith("Usage:", result.Stderr);
    }

    private static Command Demo(params string[] arguments) =>
        new(Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "ExtAuthz.Demo.exe" : "ExtAuthz.Demo"), arguments);

    /// <summary>The demo, with other ports in place of those that it names.</summary>
    private static Command Demo(Dictionary<int, int> ports, params string[] arguments) => Demo(arguments) with
    {
        Environment = new() { ["EXTAUTHZ_TEST_PORTS"] = string.Join(',', ports.Select(port => $"{port.Key}={port.Value}")) },
    };

    // All are held until the last is chosen, so that no two are the same.
    private static Dictionary<int, int> FreePorts()
    {
        var listeners = Array.ConvertAll(NamedPorts, _ => Listen(0));
        var ports = NamedPorts.Zip(listeners.Select(PortOf)).ToDictionary();
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }

    private static TcpListener Listen(int port)
    {
        var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        return listener;
    }

    private static int PortOf(TcpListener listener) => ((IPEndPoint)listener.LocalEndpoint).Port;
}
