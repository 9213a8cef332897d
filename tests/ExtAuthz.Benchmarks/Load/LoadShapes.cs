using System.Diagnostics;

namespace ExtAuthz.Benchmarks.Load;

/// <summary>The two kinds of load. Each returns once every check that it sent has its answer.</summary>
internal static class LoadShapes
{
    public const int Depth = 64;

    private static readonly TimeSpan Nap = TimeSpan.FromMilliseconds(1);

    /// <summary>Keeps <see cref="Depth"/> checks in flight until the time is up or <paramref name="most"/> have been sent.</summary>
    public static void Saturate(this CheckConnection connection, Func<Check> next, TimeSpan duration, int most = int.MaxValue)
    {
        var start = Stopwatch.GetTimestamp();
        var sent = 0;
        bool More() => sent < most && Stopwatch.GetElapsedTime(start) < duration;
        while (More() || connection.InFlight > 0)
        {
            for (; connection.InFlight < Depth && connection.HasRoom && More(); sent++)
            {
                connection.Send(next(), start);
            }

            connection.Exchange(Nap);
        }
    }

    public static void SendAll(this CheckConnection connection, params Check[] checks)
    {
        var sent = 0;
        connection.Saturate(() => checks[sent++], TimeSpan.MaxValue, checks.Length);
    }

    /// <summary>
    /// Sends on a schedule that ignores the answers, and returns sorted latencies. Each counts from when its check was due, so a stall
    /// is charged to every check that it delays. Without <paramref name="spin"/> the schedule is kept to a millisecond only.
    /// </summary>
    public static List<TimeSpan> AtRate(this CheckConnection connection, Func<Check> next, int rate, TimeSpan duration, bool spin)
    {
        var count = (int)Math.Ceiling(rate * duration.TotalSeconds);
        var latencies = new List<TimeSpan>(count);
        var start = Stopwatch.GetTimestamp();
        var sent = 0;
        long Due() => start + (sent * Stopwatch.Frequency / rate);
        while (latencies.Count < count)
        {
            for (; sent < count && Due() <= Stopwatch.GetTimestamp() && connection.HasRoom; sent++)
            {
                connection.Send(next(), Due());
            }

            connection.Exchange(spin ? TimeSpan.Zero : Nap, latencies);
            // The log reader and the stand-ins share this core.
            Thread.Yield();
        }

        latencies.Sort();
        return latencies;
    }

    public static TimeSpan Percentile(this List<TimeSpan> sorted, int percent) => sorted[(int)((sorted.Count - 1L) * percent / 100)];
}
