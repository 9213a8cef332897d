using System.Diagnostics;

namespace ExtAuthz.Benchmarks.Servers;

/// <summary>Two of the cores that this process may use: one for the server and one for the load.</summary>
internal sealed record Cores(int Server, int Load)
{
    public static Cores Choose()
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new BenchmarkException("the benchmark needs Linux, for taskset and /proc");
        }

        using var self = Process.GetCurrentProcess();
        long allowed = self.ProcessorAffinity;
        var cores = Enumerable.Range(0, 64).Where(core => ((allowed >> core) & 1) == 1).ToArray();
        if (cores.Length < 2)
        {
            throw new BenchmarkException("the benchmark needs two cores");
        }

        // Two hardware threads of one core slow each other, so they are the last resort.
        var load = cores.Skip(1).FirstOrDefault(core => Siblings(core) != Siblings(cores[0]), cores[1]);
        return new Cores(cores[0], load);
    }

    public void PinThisProcess() => Tool.Run("taskset", "--all-tasks", "--cpu-list", "--pid", $"{Load}", $"{Environment.ProcessId}");

    private static string Siblings(int core)
    {
        var file = $"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list";
        return File.Exists(file) ? File.ReadAllText(file) : $"{core}";
    }
}
