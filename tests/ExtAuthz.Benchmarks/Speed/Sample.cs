namespace ExtAuthz.Benchmarks.Speed;

/// <summary>One case in one round. Times per check are in microseconds.</summary>
internal sealed record Sample
{
    /// <summary>From starting the process to its first right answer.</summary>
    public required double StartMilliseconds { get; init; }

    /// <summary>The server's CPU time per check while saturated.</summary>
    public required double Cpu { get; init; }

    /// <summary>The share of that phase in which the server ran. Well under 1, the load or a neighbour was the limit.</summary>
    public required double Busy { get; init; }

    public required double CpuAtRate { get; init; }

    public required double P50 { get; init; }

    public required double P99 { get; init; }

    public required double PeakMegabytes { get; init; }

    /// <summary>The shares of the checks whose span and log line arrived.</summary>
    public required double Spans { get; init; }

    public required double LogLines { get; init; }
}
