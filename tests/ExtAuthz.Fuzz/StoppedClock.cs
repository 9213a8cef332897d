namespace ExtAuthz.Fuzz;

/// <summary>So that a finding replays on any day.</summary>
internal sealed class StoppedClock : TimeProvider
{
    public static DateTimeOffset Now { get; } = DateTimeOffset.FromUnixTimeSeconds(1_700_000_000);

    public override DateTimeOffset GetUtcNow() => Now;
}
