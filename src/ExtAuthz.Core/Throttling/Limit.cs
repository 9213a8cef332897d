using System.Globalization;

namespace ExtAuthz.Core.Throttling;

/// <summary>A throttle or a quota, and the name of its counter. Names come from the config and contain no secret.</summary>
internal sealed class Limit
{
    private Limit(string key) => Key = key;

    /// <summary>Includes the settings, so a counter survives a reload only if they are unchanged.</summary>
    public string Key { get; }

    public Throttle? Throttle { get; private init; }

    public Quota? Quota { get; private init; }

    public static Limit For(string name, Throttle throttle)
    {
        var key = string.Create(CultureInfo.InvariantCulture, $"throttle:{throttle.Rate:R}:{throttle.Burst}:{name}");
        return new Limit(key) { Throttle = throttle };
    }

    public static Limit For(string name, Quota quota)
    {
        var period = quota.Period.ToString().ToLowerInvariant();
        var key = string.Create(CultureInfo.InvariantCulture, $"quota:{quota.Limit}:{period}:{name}");
        return new Limit(key) { Quota = quota };
    }
}
