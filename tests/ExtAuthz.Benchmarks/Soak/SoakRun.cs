using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Servers;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>Mixed traffic at a fixed rate against one process, with every answer checked and memory read each second.</summary>
internal sealed class SoakRun(Workbench bench, TimeSpan duration, int rate)
{
    private const int CacheFillers = 50_000;
    private const double AllowedGrowth = 0.05;

    /// <summary>Whether memory stayed flat. A wrong answer ends the run at once.</summary>
    public bool Run()
    {
        var traffic = new MixedTraffic(bench);
        var command = ServerProcess.Serve(bench.Binaries.Service, bench.Write("soak.yaml", traffic.Config));
        bench.Cores.PinThisProcess();
        using var server = new ServerProcess(bench.Cores, command);
        using var connection = new CheckConnection(server.WaitForAddress(), traced: false);

        // A cache that is still filling looks like a leak, and would hide one.
        Console.Error.WriteLine($"filling the caches with {CacheFillers:N0} callers");
        connection.Saturate(traffic.NextStranger, TimeSpan.MaxValue, CacheFillers);

        Markdown.Head("Minute", "Checks", "Least memory (MB)", "Most memory (MB)", "Threads", "Open files");
        List<double> memory = [];
        foreach (var (minute, seconds) in Enumerable.Range(0, (int)duration.TotalSeconds).Chunk(60).Index())
        {
            var before = connection.Answered;
            foreach (var _ in seconds)
            {
                connection.AtRate(traffic.Next, rate, TimeSpan.FromSeconds(1), spin: false);
                memory.Add(server.ResidentMegabytes);
            }

            var readings = memory[^seconds.Length..];
            Markdown.Row(
                $"{minute + 1}", $"{connection.Answered - before:N0}", $"{readings.Min():0.0}", $"{readings.Max():0.0}",
                $"{server.Threads}", $"{server.OpenFiles}");
        }

        Console.WriteLine($"\nAll {connection.Answered:N0} answers were right.");
        return IsFlat(memory);
    }

    // Peaks are compared because the collector saws up and down. The first third is left for the heap to settle after the filling.
    private static bool IsFlat(List<double> memory)
    {
        var third = memory.Count / 3;
        var (middle, last) = (memory[^(2 * third)..^third].Max(), memory[^third..].Max());
        var flat = last <= middle * (1 + AllowedGrowth);
        Console.WriteLine(
            $"Memory is {(flat ? "flat" : "growing")}: its peak was {middle:0.0} MB in the middle third and {last:0.0} MB in the last " +
            $"({(last / middle) - 1:+0.0%;-0.0%}; flat is at most {AllowedGrowth:+0%}).");
        return flat;
    }
}
