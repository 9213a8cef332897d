using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using ExtAuthz.Demo.Scenario;

namespace ExtAuthz.EndToEnd.DemoTour;

public sealed class DemoTests
{
    private static readonly int[] NamedPorts =
        [DemoPorts.Orders, DemoPorts.Legacy, DemoPorts.Issuer, DemoPorts.Function, DemoPorts.Check, DemoPorts.Admin];

    [Fact]
    public async Task Demo_TellsItsStory_EvenWhenItsPortsAreTaken()
    {
        using var taken = Listen(0);

        var output = (await Demo(NamedPorts.ToDictionary(port => port, _ => PortOf(taken))).Run()).EnsureSuccess().Stdout;

        Assert.Matches(@"POST /orders +reporting +POST /orders +403 +missing_scope\n", output);
        Assert.Matches(@"POST /orders +order-service +POST /orders +200 +allowed +x-auth-principal: order-service\n", output);
        Assert.Matches(@"DELETE /parcels/7 +carrier +ANY /parcels/\{id\} +403 +policy_denied\n", output);
        Assert.Contains("14 of 14 gRPC checks were answered as expected.", output);
    }

    [Fact]
    [Slow]
    public async Task WrongRow_IsNamed_AndFailsTheRun()
    {
        var result = await (Demo() with { Environment = new() { ["EXTAUTHZ_SHADOW"] = "true" } }).Run();

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("WRONG: POST /orders by reporting should give 403 missing_scope", result.Stdout);
    }

    [Fact]
    [Slow]
    public async Task WithACollector_EachRowIsOneTrace_WithTheCheckAndTheFunctionCallUnderIt()
    {
        await using var collector = await Collector.Start(grpc: true);

        (await (Demo() with { Environment = new() { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url } }).Run()).EnsureSuccess();

        var rows = collector.Spans.Where(span => span.ServiceName == "demo").ToList();
        Assert.Equal(14, rows.DistinctBy(row => row.TraceId).Count());
        Assert.All(rows, row => Assert.Equal("extauthz.check", ChildOf(row).Name));
        Assert.Equal("extauthz.function", ChildOf(ChildOf(rows.Single(row => row.Name == "GET /parcels/7 (carrier)"))).Name);

        ExportedSpan ChildOf(ExportedSpan parent) => Assert.Single(collector.Spans, span => span.ParentId == parent.Id);
    }

    [Fact]
    [Slow]
    public async Task Stay_ServesOnItsPorts_UntilItIsStopped()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs signals.");
        var ports = FreePorts();
        await using var demo = Demo(ports, "--stay").Start();
        await demo.WaitForLine(line => line.Contains("envoy -c envoy/envoy.yaml"), "the demo printed what to try");

        // The printed curl lines, with a check in Envoy's place.
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var form = demo.Output.Single(line => line.Contains($"127.0.0.1:{DemoPorts.Issuer}/token")).Split('\'')[1];
        using var content = new StringContent(form, null, "application/x-www-form-urlencoded");
        using var reply = await http.PostAsync($"http://127.0.0.1:{ports[DemoPorts.Issuer]}/token", content);
        var issued = await reply.Content.ReadAsStringAsync();
        Assert.Equal((string?)JsonNode.Parse(issued)!["access_token"], issued.Split('"')[3]);
        using var client = new CheckClient($"127.0.0.1:{ports[DemoPorts.Check]}");
        var answer = await client.Check(Request.Get("/orders/42").Bearer(issued.Split('"')[3]).ToCheck(), []);

        Assert.Equal(("orders", "reporting"), (answer.Backend.Integration, answer.Backend.Headers["x-auth-principal"]));
        var echo = await http.GetStringAsync($"http://127.0.0.1:{ports[DemoPorts.Orders]}/orders/42");
        Assert.StartsWith("orders got GET /orders/42\n", echo);
        Assert.Equal(0, await demo.Stop());

        // Listening would throw if the service had outlived the demo.
        Listen(ports[DemoPorts.Check]).Dispose();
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
