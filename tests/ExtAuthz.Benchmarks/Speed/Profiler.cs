using System.Diagnostics;
using ExtAuthz.Benchmarks.Servers;

namespace ExtAuthz.Benchmarks.Speed;

/// <summary>Records a server's stacks with perf until disposed.</summary>
internal sealed class Profiler : IDisposable
{
    private readonly Process _perf;

    public Profiler(int pid, string name)
    {
        var file = Path.Combine(Directory.CreateDirectory(Binaries.Artifacts).FullName, name + ".perf");
        _perf = Tool.Start(["perf", "record", "--quiet", "-g", "--pid", $"{pid}", "--output", file]);
        // It takes a moment to attach, and to end if it may not.
        if (_perf.WaitForExit(TimeSpan.FromMilliseconds(500)))
        {
            throw new BenchmarkException($"perf could not record: {_perf.StandardError.ReadToEnd()}");
        }
    }

    public void Dispose()
    {
        Posix.Terminate(_perf.Id);
        _perf.WaitForExit();
        _perf.Dispose();
    }
}
