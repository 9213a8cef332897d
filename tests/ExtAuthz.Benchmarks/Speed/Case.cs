using ExtAuthz.Benchmarks.Load;

namespace ExtAuthz.Benchmarks.Speed;

/// <summary>One server under one kind of traffic.</summary>
/// <param name="Command">Starts the server.</param>
/// <param name="Traffic">The check with that number, counted from the server's start.</param>
/// <param name="Refusals">Checks that it must deny, which shows that it does the work.</param>
internal sealed record Case(string[] Command, Func<int, Check> Traffic, Check[] Refusals)
{
    public (string Name, string Value)[] Environment { get; init; } = [];

    /// <summary>Whether the calls carry a trace context, and each must leave a span and a log line.</summary>
    public bool Traced { get; init; }

    public required Phase WarmUp { get; init; }

    public required Phase Saturated { get; init; }

    public bool RunsOnce { get; init; }
}

/// <summary>A phase ends at whichever limit comes first.</summary>
internal sealed record Phase(TimeSpan Duration, int Checks = int.MaxValue);
