using System.Diagnostics;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Servers;

namespace ExtAuthz.Benchmarks.Growth;

/// <summary>Loads each shape at two sizes, and fails if ten times the size costs more than twelve times the time or memory.</summary>
internal sealed class GrowthRun(Workbench bench, int rounds)
{
    private const int UsualSize = 1_000;
    private const int LargeSize = 10 * UsualSize;
    private const double MaxRatio = 12;
    private const double MaxLoadMilliseconds = 2_000;
    private const double MaxMegabytes = 150;
    private const int Checks = 200;

    public bool Run()
    {
        var shapes = new Shapes(bench).All;
        _ = bench.Binaries.Service;
        bench.Cores.PinThisProcess();
        Markdown.Head($"Shape, at n = {UsualSize:N0} and {LargeSize:N0}", "Load (ms)", "Peak memory (MB)", "CPU per check (µs)");

        var holds = true;
        foreach (var shape in shapes)
        {
            var (usual, large) = MeasureBoth(shape);
            Markdown.Row(
                shape.Name,
                Show(usual.LoadMilliseconds, large.LoadMilliseconds),
                Show(usual.Megabytes, large.Megabytes),
                Show(usual.CheckMicroseconds, large.CheckMicroseconds));

            var isWithinLimits = shape != shapes[0] || (large.LoadMilliseconds < MaxLoadMilliseconds && large.Megabytes < MaxMegabytes);
            if (!GrowsLinearly(usual, large) || !isWithinLimits)
            {
                Console.Error.WriteLine($"too costly: {shape.Name}");
                holds = false;
            }
        }

        return holds;
    }

    private static bool GrowsLinearly(Cost usual, Cost large) =>
        large.LoadMilliseconds <= MaxRatio * usual.LoadMilliseconds
        && large.Megabytes <= MaxRatio * usual.Megabytes
        && large.CheckMicroseconds <= MaxRatio * usual.CheckMicroseconds;

    private static string Show(double usual, double large) => usual == 0 ? "" : $"{usual:N0} to {large:N0} ({large / usual:0.0} ×)";

    private static Cost Median(List<Cost> costs)
    {
        double Of(Func<Cost, double> figure) => costs.Select(figure).Order().ElementAt(costs.Count / 2);
        return new Cost(Of(cost => cost.LoadMilliseconds), Of(cost => cost.Megabytes), Of(cost => cost.CheckMicroseconds));
    }

    // The sizes take turns, so that a slow minute falls on both alike.
    private (Cost Usual, Cost Large) MeasureBoth(Shape shape)
    {
        List<Cost> usual = [];
        List<Cost> large = [];
        for (var round = 0; round < rounds; round++)
        {
            usual.Add(Measure(shape, UsualSize));
            large.Add(Measure(shape, LargeSize));
        }

        return (Median(usual), Median(large));
    }

    private Cost Measure(Shape shape, int size)
    {
        var config = bench.Write("growth.yaml", shape.Config(size));
        return shape.Check is null ? Validate(config, size) : Serve(config, shape.Check(size));
    }

    private Cost Serve(string config, Check check)
    {
        var clock = Stopwatch.StartNew();
        using var server = new ServerProcess(bench.Cores, ServerProcess.Serve(bench.Binaries.Service, config));
        using var connection = new CheckConnection(server.WaitForAddress(), traced: false);
        connection.SendAll(check);
        var load = clock.Elapsed;

        var cpuBefore = server.CpuTime;
        for (var sent = 0; sent < Checks; sent++)
        {
            connection.SendAll(check);
        }

        var cpuPerCheck = (server.CpuTime - cpuBefore) / Checks;
        return new Cost(load.TotalMilliseconds, server.PeakMegabytes, cpuPerCheck.TotalMicroseconds);
    }

    private Cost Validate(string config, int expectedErrors)
    {
        var clock = Stopwatch.StartNew();
        using var process = Tool.Start([bench.Binaries.Service, "validate", "--config", config]);
        var errors = process.StandardError.ReadToEnd().Split('\n').Count(line => line.Contains("unknown route", StringComparison.Ordinal));
        process.WaitForExit();
        if (errors != expectedErrors)
        {
            throw new BenchmarkException($"validate reported {errors} unknown routes, and the file has {expectedErrors}");
        }

        return new Cost(clock.Elapsed.TotalMilliseconds, Megabytes: 0, CheckMicroseconds: 0);
    }

    /// <summary>A figure is 0 where it was not measured.</summary>
    private sealed record Cost(double LoadMilliseconds, double Megabytes, double CheckMicroseconds);
}
