using System.Text;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Servers;

namespace ExtAuthz.Benchmarks.Bridge;

/// <summary>Measures the function bridge: its CPU against a bare YARP forward, and its memory for the largest bodies.</summary>
internal sealed class BridgeRun(Workbench bench, int rounds, int requests)
{
    private const double MaxCpuRatio = 1.5;
    private const double MaxMemoryRatio = 4;
    private const int SmallBodyBytes = 1_000;
    private const int LargeBodyBytes = 6_000_000;
    private const int LargeRequests = 5;

    // Checks and requests take turns in batches, so that the CPU time of each can be told apart.
    private const int Batch = 250;

    public bool Run()
    {
        _ = bench.Binaries.Service;
        _ = bench.Binaries.Yardstick;
        bench.Cores.PinThisProcess();
        var meetsCpuTarget = ReportCpu();
        var meetsMemoryTarget = ReportMemory();
        return meetsCpuTarget && meetsMemoryTarget;
    }

    // With a quote in every few bytes, as JSON has, which the event must escape.
    private static byte[] SmallBody()
    {
        var members = string.Join(',', Enumerable.Range(0, 45).Select(i => $"\"name{i:00}\":\"some text\""));
        return Encoding.ASCII.GetBytes($"{{{members}}}".PadRight(SmallBodyBytes));
    }

    private static byte[] LargeBody() => Encoding.ASCII.GetBytes($"\"{new string('a', LargeBodyBytes - 2)}\"");

    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }

    private static double CpuMicroseconds(ServerProcess server, Action work)
    {
        var before = server.CpuTime;
        work();
        return (server.CpuTime - before).TotalMicroseconds;
    }

    private bool ReportCpu()
    {
        var costs = Enumerable.Range(0, rounds).Select(_ => MeasureCpu()).ToList();
        var ratio = Median(costs.Select(cost => cost.Bridge / cost.Forward));
        Markdown.Head("A request of 1 KB", "CPU (µs)", "Against the forward", "Target");
        Markdown.Row("*forward:* YARP's bare forwarder", $"{Median(costs.Select(cost => cost.Forward)):N0}", "", "");
        Markdown.Row("The bridge", $"{Median(costs.Select(cost => cost.Bridge)):N0}", $"{ratio:0.00}", $"{MaxCpuRatio}");
        Markdown.Row("Its check, with the ticket", $"{Median(costs.Select(cost => cost.Check)):N0}", "", "");
        return ratio <= MaxCpuRatio;
    }

    private bool ReportMemory()
    {
        Markdown.Head("A body of 6 MB", "Added memory (MB)", "Against the body", "Target");
        var meetsTarget = true;
        foreach (var (name, path, answerBytes) in new[] { ("To the function", "/small", 1), ("There and back", "/echo", LargeBodyBytes) })
        {
            var megabytes = Median(Enumerable.Range(0, rounds).Select(_ => MeasureMemory(path, answerBytes)));
            var ratio = megabytes * 1024 * 1024 / LargeBodyBytes;
            Markdown.Row(name, $"{megabytes:N1}", $"{ratio:0.0}", $"{MaxMemoryRatio}");
            meetsTarget &= ratio <= MaxMemoryRatio;
        }

        return meetsTarget;
    }

    private CpuCost MeasureCpu()
    {
        using var service = StartService();
        using var forwarder = new ServerProcess(bench.Cores, [bench.Binaries.Yardstick, "forward", $"{bench.StandIns.Backends}"]);
        using var checks = new CheckConnection(service.WaitForAddress(), traced: false);
        using var load = new BridgeLoad("/small", SmallBody(), answerBytes: 1);

        // The first batch opens the connections.
        MeasureBatch();
        var batches = Enumerable.Range(0, Math.Max(1, requests / Batch)).Select(_ => MeasureBatch()).ToList();
        return new CpuCost(
            batches.Average(cost => cost.Check), batches.Average(cost => cost.Bridge), batches.Average(cost => cost.Forward));

        CpuCost MeasureBatch()
        {
            List<string> tickets = [];
            var check = CpuMicroseconds(service, () => tickets = load.GetTickets(checks, Batch));
            var bridge = CpuMicroseconds(service, () => load.Send(service.BridgeAddress, tickets));
            var forward = CpuMicroseconds(forwarder, () => load.Send(forwarder.WaitForAddress(), tickets));
            return new CpuCost(check / Batch, bridge / Batch, forward / Batch);
        }
    }

    /// <summary>Sends several bodies in turn, so that the garbage of one counts against the next.</summary>
    private double MeasureMemory(string path, int answerBytes)
    {
        using var service = StartService();
        using var checks = new CheckConnection(service.WaitForAddress(), traced: false);
        using var small = new BridgeLoad(path, SmallBody(), answerBytes: 1);
        using var large = new BridgeLoad(path, LargeBody(), answerBytes);
        small.Send(service.BridgeAddress, small.GetTickets(checks, Batch));

        var before = service.ResidentMegabytes;
        for (var i = 0; i < LargeRequests; i++)
        {
            large.Send(service.BridgeAddress, large.GetTickets(checks, 1));
        }

        return service.PeakMegabytes - before;
    }

    private ServerProcess StartService()
    {
        var config = bench.Write("bridge.yaml", $$"""
            integrations:
              small: {type: lambda, url: "{{bench.StandIns.Backends}}small"}
              echo: {type: lambda, url: "{{bench.StandIns.Backends}}echo"}
            defaults: {authorizer: none}
            routes:
              POST /small: {integration: small}
              POST /echo: {integration: echo}
            """);
        return new ServerProcess(bench.Cores, [.. ServerProcess.Serve(bench.Binaries.Service, config), "--functions", "127.0.0.1:0"]);
    }

    /// <summary>In microseconds for each request.</summary>
    private sealed record CpuCost(double Check, double Bridge, double Forward);
}
