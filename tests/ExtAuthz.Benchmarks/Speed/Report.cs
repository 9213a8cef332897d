using System.Runtime.InteropServices;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Servers;

namespace ExtAuthz.Benchmarks.Speed;

/// <summary>Prints the figures, then each target whose cases were run, as Markdown.</summary>
internal sealed class Report(Results results, SpeedOptions options)
{
    public void Print()
    {
        var model = File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
        var node = results.Names.Contains(Cases.Node) ? ", Node " + Tool.Run("node", "--version").Trim() : "";
        Console.WriteLine(
            $"{DateTime.UtcNow:yyyy-MM-dd}, {model?.Split(':')[1].Trim() ?? $"{RuntimeInformation.OSArchitecture}"}, " +
            $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}{node}.");
        Console.WriteLine(
            $"Medians of {options.Rounds} rounds. Saturated is {LoadShapes.Depth} checks in flight on one connection; " +
            $"the fixed rate is {options.Rate:N0} a second for {options.Duration.TotalSeconds} s.");
        PrintFigures();
        PrintTargets();
    }

    private void PrintFigures()
    {
        Markdown.Head(
            "Case", "CPU per check, saturated (µs)", "Range", "Server busy", "CPU per check, fixed rate (µs)", "p50 (µs)", "p99 (µs)",
            "Peak memory (MB)", "Start (ms)");
        foreach (var name in results.Names)
        {
            string Median(Func<Sample, double> figure, string format) => results.Median(name, figure)!.Value.ToString(format, null);
            var cpu = results.Sorted(name, s => s.Cpu);
            Markdown.Row(
                name, Median(s => s.Cpu, "0.0"), $"{cpu[0]:0.0} to {cpu[^1]:0.0}", Median(s => s.Busy, "0%"),
                Median(s => s.CpuAtRate, "0.0"), Median(s => s.P50, "0"), Median(s => s.P99, "0"),
                Median(s => s.PeakMegabytes, "0.0"), Median(s => s.StartMilliseconds, "0"));
        }
    }

    private void PrintTargets()
    {
        Markdown.Head("Case", "Target", "Measured", "Result");
        Ratio("Repeated token, with scope check and headers", s => s.Cpu, Cases.Repeated, 1.2, Cases.Floor);
        Ratio("Repeated token, with scope check and headers", s => s.Cpu, Cases.Repeated, 0.15, Cases.Node);
        Ratio("Repeated opaque token", s => s.Cpu, Cases.Opaque, 1.15, Cases.Repeated);
        Ratio("Repeated caller, with an identity token", s => s.Cpu, Cases.Signed, 1.15, Cases.Repeated);
        Ratio("Cached Lambda policy", s => s.Cpu, Cases.Lambda, 1.1, Cases.Repeated);
        Ratio("Every token new, RS256", s => s.Cpu, Cases.New, 1.1, Cases.Stock);
        Ratio("A returning crowd", s => s.Cpu, Cases.Crowd, 1, Cases.Stock);
        Ratio("10,000 routes against 10", s => s.Cpu, Cases.Routes, 1.1, Cases.Repeated);
        Limit("Start to ready with 10,000 routes", s => s.StartMilliseconds, Cases.Routes, 1_000, "ms");
        Ratio("Every check traced and logged", s => s.Cpu, Cases.Traced, 2.5, Cases.Floor);
        // A span or a line that is dropped costs nothing, and would flatter the row above.
        Limit("Spans lost, of those checks", s => 100 * (1 - s.Spans), Cases.Traced, 1, "%");
        Limit("Log lines lost, of those checks", s => 100 * (1 - s.LogLines), Cases.Traced, 1, "%");
        Ratio($"p99 at {options.Rate:N0} checks a second", s => s.P99, Cases.Repeated, 1.25, Cases.Floor);
        Ratio("p99 with every token new, and the cache full", s => s.P99, Cases.New, 1.5, Cases.Stock);
        Ratio("p99 with a returning crowd", s => s.P99, Cases.Crowd, 1.5, Cases.Stock);
        Limit("Peak memory under load", s => s.PeakMegabytes, Cases.Repeated, 48, "MB");
        Limit("Peak memory with 10,000 routes", s => s.PeakMegabytes, Cases.Routes, 64, "MB");
        Limit($"Peak memory over {options.DistinctTokens:N0} distinct tokens, ES256", s => s.PeakMegabytes, Cases.Million, 96, "MB");
        Ratio("Start to ready, with a key file", s => s.StartMilliseconds, Cases.Repeated, 2, Cases.Floor);
    }

    private void Ratio(string title, Func<Sample, double> figure, string name, double most, string yardstick)
    {
        if (results.Ratio(name, yardstick, figure) is { } ratio)
        {
            Markdown.Row(title, $"at most {most} × {yardstick}", $"{ratio:0.000} ×", ratio <= most ? "met" : "missed");
        }
    }

    private void Limit(string title, Func<Sample, double> figure, string name, double most, string unit)
    {
        if (results.Median(name, figure) is { } value)
        {
            Markdown.Row(title, $"at most {most:N0} {unit}", $"{value:N1} {unit}", value <= most ? "met" : "missed");
        }
    }
}
