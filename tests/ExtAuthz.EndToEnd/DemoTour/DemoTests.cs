using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.DemoTour;

public sealed class DemoTests
{
    private static readonly int[] FixedPorts = [8081, 8082, 8090, 9000, 9191, 9192];

    [Fact]
    public async Task Demo_TellsItsStory_EvenWhenItsPortsAreTaken()
    {
        using var taken = new TakenPorts();

        var output = (await Demo().Run()).EnsureSuccess().Stdout;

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
    public async Task Stay_ServesOnTheFixedPorts_UntilItIsStopped()
    {
        Assert.SkipUnless(TakenPorts.AllFree() && !OperatingSystem.IsWindows(), $"This test needs ports {string.Join(", ", FixedPorts)}.");
        await using var demo = Demo("--stay").Start();
        await demo.WaitForLine(line => line.Contains("envoy -c envoy/envoy.yaml"), "the demo printed what to try");

        // The printed curl lines, with a check in Envoy's place.
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var form = demo.Output.Single(line => line.Contains("127.0.0.1:8090/token")).Split('\'')[1];
        using var content = new StringContent(form, null, "application/x-www-form-urlencoded");
        using var reply = await http.PostAsync("http://127.0.0.1:8090/token", content);
        var issued = await reply.Content.ReadAsStringAsync();
        Assert.Equal((string?)JsonNode.Parse(issued)!["access_token"], issued.Split('"')[3]);
        using var client = new CheckClient("127.0.0.1:9191");
        var answer = await client.Check(Request.Get("/orders/42").Bearer(issued.Split('"')[3]).ToCheck(), []);

        Assert.Equal(("orders", "reporting"), (answer.Backend.Integration, answer.Backend.Headers["x-auth-principal"]));
        Assert.StartsWith("orders got GET /orders/42\n", await http.GetStringAsync("http://127.0.0.1:8081/orders/42"));
        Assert.Equal(0, await demo.Stop());
        Assert.True(TakenPorts.AllFree());
    }

    [Fact]
    public async Task Stay_WithAPortTaken_SaysWhich()
    {
        using var taken = new TakenPorts();

        var result = await Demo("--stay").Run();

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("127.0.0.1:8090", result.Stderr);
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

    /// <summary>Listens on each of the demo's ports that nothing else has.</summary>
    private sealed class TakenPorts : IDisposable
    {
        private readonly List<TcpListener> _listeners = [.. FixedPorts.Select(Take).OfType<TcpListener>()];

        public static bool AllFree()
        {
            using var taken = new TakenPorts();
            return taken._listeners.Count == FixedPorts.Length;
        }

        public void Dispose() => _listeners.ForEach(listener => listener.Dispose());

        private static TcpListener? Take(int port)
        {
            var listener = new TcpListener(IPAddress.Loopback, port);
            try
            {
                listener.Start();
                return listener;
            }
            catch (SocketException)
            {
                listener.Dispose();
                return null;
            }
        }
    }
}
