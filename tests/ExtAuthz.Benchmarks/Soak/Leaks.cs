namespace ExtAuthz.Benchmarks.Soak;

/// <summary>What the service holds at one moment.</summary>
internal sealed record Reading(double Megabytes, long Threads, int OpenFiles);

/// <summary>Compares the last third of a run with the middle third. The first is left for the heap to settle after the filling.</summary>
internal static class Leaks
{
    private const double AllowedMemoryGrowth = 0.05;

    // Far less than one for each reload.
    private const int AllowedMoreThreads = 4;
    private const int AllowedMoreFiles = 20;

    public static bool AreAbsent(List<Reading> readings)
    {
        var third = readings.Count / 3;
        var middle = readings[^(2 * third)..^third];
        var last = readings[^third..];
        bool[] areFlat =
        [
            IsMemoryFlat(MedianMegabytes(middle), MedianMegabytes(last)),
            IsCountFlat("Threads", middle, last, reading => reading.Threads, AllowedMoreThreads),
            IsCountFlat("Open files", middle, last, reading => reading.OpenFiles, AllowedMoreFiles),
        ];
        return !areFlat.Contains(false);
    }

    // The collector saws up and down, and a burst of large bodies makes a peak.
    private static double MedianMegabytes(List<Reading> readings) =>
        readings.Select(reading => reading.Megabytes).Order().ElementAt(readings.Count / 2);

    private static bool IsMemoryFlat(double middle, double last)
    {
        var isFlat = last <= middle * (1 + AllowedMemoryGrowth);
        Console.WriteLine(
            $"Memory is {(isFlat ? "flat" : "growing")}: its median was {middle:0.0} MB in the middle third and {last:0.0} MB in the " +
            $"last ({(last / middle) - 1:0.0%}; flat is at most {AllowedMemoryGrowth:+0%}).");
        return isFlat;
    }

    // The lowest counts are compared because a burst opens connections and starts threads that end by themselves.
    private static bool IsCountFlat(string name, List<Reading> middle, List<Reading> last, Func<Reading, long> count, int allowedMore)
    {
        var before = middle.Min(count);
        var after = last.Min(count);
        var isFlat = after <= before + allowedMore;
        Console.WriteLine(
            $"{name} are {(isFlat ? "flat" : "growing")}: at least {before} in the middle third and {after} in the last " +
            $"(flat is at most {allowedMore} more).");
        return isFlat;
    }
}
