using System.Diagnostics;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Servers;

namespace ExtAuthz.Benchmarks.Speed;

/// <summary>Runs every case once per round, each time in a new process, so that a slow minute falls on all of them alike.</summary>
internal sealed class SpeedRun(Workbench bench, SpeedOptions options)
{
    public Results Run()
    {
        var factory = new Cases(bench, options);
        var cases = Cases.Names.Intersect(options.Cases).Select(name => (Name: name, Case: factory.Create(name))).ToList();
        bench.Cores.PinThisProcess();

        // Thrown away: this process compiles its own code here, and would charge that to the first server's start.
        var rehearsal = cases[0].Case with { WarmUp = new(TimeSpan.Zero), Saturated = new(TimeSpan.MaxValue, 1) };
        Measure(cases[0].Name, rehearsal, options.Duration / 100);

        var samples = new List<(string Name, Sample Sample)>();
        for (var round = 1; round <= options.Rounds; round++)
        {
            foreach (var (name, subject) in cases.Where(entry => !entry.Case.RunsOnce || round == options.Rounds))
            {
                Console.Error.Write($"round {round}, {name}: ");
                var sample = Measure(name, subject, options.Duration);
                Console.Error.WriteLine($"{sample.Cpu:0.0} µs, p99 {sample.P99:0} µs, {sample.PeakMegabytes:0.0} MB");
                samples.Add((name, sample));
            }
        }

        return new Results(samples.ToLookup(entry => entry.Name, entry => entry.Sample));
    }

    private Sample Measure(string name, Case subject, TimeSpan atRateFor)
    {
        var sent = 0;
        Check Next() => subject.Traffic(sent++);
        var first = Next();
        GC.Collect();

        var clock = Stopwatch.StartNew();
        using var server = new ServerProcess(bench.Cores, subject.Command, subject.Environment);
        using var connection = new CheckConnection(server.WaitForAddress(), subject.Traced);
        connection.SendAll(first);
        var startUp = clock.Elapsed;

        connection.SendAll(subject.Refusals);
        connection.Saturate(Next, subject.WarmUp.Duration, subject.WarmUp.Checks);

        (double Cpu, double Busy) Cost(Action load)
        {
            var (cpuBefore, answeredBefore, start) = (server.CpuTime, connection.Answered, clock.Elapsed);
            load();
            var cpu = server.CpuTime - cpuBefore;
            return (cpu.TotalMicroseconds / (connection.Answered - answeredBefore), cpu / (clock.Elapsed - start));
        }

        (double Cpu, double Busy) saturated;
        using (options.Profile ? new Profiler(server.Id, name) : null)
        {
            saturated = Cost(() => connection.Saturate(Next, subject.Saturated.Duration, subject.Saturated.Checks));
        }

        GC.Collect();
        List<TimeSpan> latencies = [];
        var atRate = Cost(() => latencies = connection.AtRate(Next, options.Rate, atRateFor, spin: true));

        var peak = server.PeakMegabytes;
        connection.Dispose();
        var logLines = server.Stop();
        return new Sample
        {
            StartMilliseconds = startUp.TotalMilliseconds,
            Cpu = saturated.Cpu,
            Busy = saturated.Busy,
            CpuAtRate = atRate.Cpu,
            P50 = latencies.Percentile(50).TotalMicroseconds,
            P99 = latencies.Percentile(99).TotalMicroseconds,
            PeakMegabytes = peak,
            Spans = (double)bench.StandIns.TakeSpanCount() / connection.Answered,
            LogLines = (double)logLines / connection.Answered,
        };
    }
}
