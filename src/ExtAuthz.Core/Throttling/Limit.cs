using System.Globalization;

namespace ExtAuthz.Core.Throttling;

/// <summary>A token bucket that gains <paramref name="Rate"/> tokens a second and holds <paramref name="Burst"/>.</summary>
internal sealed record Throttle(double Rate, int Burst)
{
    /// <summary>A rate of 0 refuses all, its burst included.</summary>
    public int Capacity => Rate > 0 ? Burst : 0;
}

internal enum QuotaPeriod
{
    Day,
    Week,
    Month,
}

internal sealed record Quota(long Limit, QuotaPeriod Period)
{
    /// <summary>The days on which the current period and the next one start. Days turn at midnight UTC, and weeks on Sunday.</summary>
    public (DateOnly Start, DateOnly End) PeriodAt(DateTimeOffset now)
    {
        var day = DateOnly.FromDateTime(now.UtcDateTime);
        return Period switch
        {
            QuotaPeriod.Day => (day, day.AddDays(1)),
            QuotaPeriod.Week => (day.AddDays(-(int)day.DayOfWeek), day.AddDays(7 - (int)day.DayOfWeek)),
            _ => (day.AddDays(1 - day.Day), day.AddDays(1 - day.Day).AddMonths(1)),
        };
    }
}

/// <summary>A throttle or a quota, and the name of its counter. Names come from the config and hold no secret.</summary>
internal sealed class Limit
{
    private Limit(string key, Throttle? throttle, Quota? quota) => (Key, Throttle, Quota) = (key, throttle, quota);

    /// <summary>Holds the settings too, so a counter outlives a reload exactly when they did not change. Redis stores it.</summary>
    public string Key { get; }

    public Throttle? Throttle { get; }

    public Quota? Quota { get; }

    public static Limit For(string name, Throttle throttle) =>
        new(string.Create(CultureInfo.InvariantCulture, $"throttle:{throttle.Rate:R}:{throttle.Burst}:{name}"), throttle, null);

    public static Limit For(string name, Quota quota)
    {
        var period = quota.Period.ToString().ToLowerInvariant();
        return new(string.Create(CultureInfo.InvariantCulture, $"quota:{quota.Limit}:{period}:{name}"), null, quota);
    }
}
