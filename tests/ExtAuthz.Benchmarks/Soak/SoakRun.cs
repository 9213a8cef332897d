using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Servers;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>Mixed traffic at a fixed rate against one process that keeps reloading. Every answer is checked.</summary>
internal sealed class SoakRun(Workbench bench, TimeSpan duration, int rate)
{
    private const int CacheFillers = 50_000;
    private const int FillersAtOnce = 500;

    /// <summary>Whether memory, threads and open files stayed flat. A wrong answer ends the run at once.</summary>
    public bool Run()
    {
        using var identityKey = new IdentityTokenKey();
        var reloads = new Reloads(bench, new SoakConfig(bench, bench.Write("identity.pem", identityKey.Pem)));
        bench.Cores.PinThisProcess();
        using var server = new ServerProcess(bench.Cores, reloads.Command);
        using var connection = new CheckConnection(server.WaitForAddress(), traced: false);
        using var bridge = new BridgeTraffic(server.BridgeAddress);
        var traffic = new MixedTraffic(bench.Issuer, identityKey, bridge, reloads);
        FillCaches(connection, traffic);

        Markdown.Head("Minute", "Checks", "Reloads", "Least memory (MB)", "Most memory (MB)", "Most threads", "Most open files");
        List<Reading> readings = [];
        foreach (var (minute, seconds) in Enumerable.Range(0, (int)duration.TotalSeconds).Chunk(60).Index())
        {
            var checksBefore = connection.Answered;
            var reloadsBefore = reloads.InForce;
            foreach (var _ in seconds)
            {
                reloads.Advance();
                connection.AtRate(traffic.Next, rate, TimeSpan.FromSeconds(1), spin: false);
                bridge.VerifyFinished();
                readings.Add(new Reading(server.ResidentMegabytes, server.Threads, server.OpenFiles));
            }

            PrintMinute(minute + 1, connection.Answered - checksBefore, reloads.InForce - reloadsBefore, readings[^seconds.Length..]);
        }

        bridge.VerifyAll();
        Console.WriteLine(
            $"\nAll {connection.Answered:N0} answers were right, across {reloads.InForce:N0} reloads and {bridge.Finished:N0} uses of " +
            "the function bridge.");
        return Leaks.AreAbsent(readings);
    }

    // A cache that is still filling looks like a leak, and would hide one.
    private static void FillCaches(CheckConnection connection, MixedTraffic traffic)
    {
        Console.Error.WriteLine($"filling the caches with {CacheFillers:N0} callers");
        for (var sent = 0; sent < CacheFillers; sent += FillersAtOnce)
        {
            Check[] checks = [.. Enumerable.Range(0, FillersAtOnce).Select(_ => traffic.NextStranger())];

            // Twice, since a cache may keep a token only when it sees it again.
            connection.SendAll([.. checks, .. checks]);
        }
    }

    private static void PrintMinute(int minute, long checks, int reloads, List<Reading> readings) => Markdown.Row(
        $"{minute}",
        $"{checks:N0}",
        $"{reloads}",
        $"{readings.Min(reading => reading.Megabytes):0.0}",
        $"{readings.Max(reading => reading.Megabytes):0.0}",
        $"{readings.Max(reading => reading.Threads)}",
        $"{readings.Max(reading => reading.OpenFiles)}");
}
