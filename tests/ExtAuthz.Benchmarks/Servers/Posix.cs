using System.Runtime.InteropServices;

namespace ExtAuthz.Benchmarks.Servers;

/// <summary>What <see cref="System.Diagnostics.Process"/> lacks: CPU time finer than 10 ms, and a polite signal.</summary>
internal static class Posix
{
    private const int SigTerm = 15;

    /// <summary>User and system time of all the process's threads, living or not.</summary>
    public static TimeSpan CpuTime(int pid) =>
        GetCpuClock(pid, out var clock) == 0 && GetTime(clock, out var time) == 0
            ? TimeSpan.FromSeconds(time.Seconds) + TimeSpan.FromTicks(time.Nanoseconds / TimeSpan.NanosecondsPerTick)
            : throw new BenchmarkException($"process {pid} has no CPU clock; it has probably ended");

    public static bool Terminate(int pid) => Kill(pid, SigTerm) == 0;

    [DllImport("libc", EntryPoint = "clock_getcpuclockid")]
    private static extern int GetCpuClock(int pid, out int clock);

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out Timespec time);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int pid, int signal);

    private readonly record struct Timespec(long Seconds, long Nanoseconds);
}
