namespace ExtAuthz.Core.Throttling;

/// <summary>A token bucket that gains <paramref name="Rate"/> tokens a second and holds <paramref name="Burst"/>.</summary>
internal sealed record Throttle(double Rate, int Burst)
{
    /// <summary>A rate of 0 denies every request, whatever the burst.</summary>
    public int Capacity => Rate > 0 ? Burst : 0;

    public string Describe() => $"{Rate} a second, with a burst of {Burst}";
}
