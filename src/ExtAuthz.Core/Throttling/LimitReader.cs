using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Throttling;

/// <summary>Throttles and quotas, which stages, routes and usage plans all have.</summary>
internal static class LimitReader
{
    private const int MaxRate = 1_000_000_000;

    public static Throttle? Throttle(Setting? setting)
    {
        var section = setting?.Section("rate", "burst");
        if (section?.Required("rate", "give the requests a second")?.Number(MaxRate) is not { } rate)
        {
            return null;
        }

        var throttle = new Throttle(rate, (int)(section["burst"]?.Integer(0, MaxRate) ?? Math.Ceiling(rate)));
        if (throttle.Capacity == 0)
        {
            setting?.Warn("a rate or burst of 0 refuses every request", "remove the throttle if none is meant");
        }

        return throttle;
    }

    public static Quota? Quota(Setting? setting)
    {
        var section = setting?.Section("limit", "period");
        var limit = section?.Required("limit", "give the requests a period")?.Integer(0, 1_000_000_000_000);
        var period = section?.Required("period", "write `day`, `week` or `month`")?.Choice("day", "week", "month");
        return limit is null || period is null ? null : new Quota(limit.Value, Enum.Parse<QuotaPeriod>(period, ignoreCase: true));
    }

    /// <summary>Throttles by route key.</summary>
    public static Dictionary<string, Throttle> RouteThrottles(Setting? setting, IReadOnlySet<string> routeKeys)
    {
        Dictionary<string, Throttle> throttles = [];
        foreach (var (key, value) in setting?.Entries() ?? [])
        {
            if (key.Parse(RouteKey.Parse) is not { Text: var route } || Throttle(value) is not { } throttle)
            {
                continue;
            }

            if (!routeKeys.Contains(route))
            {
                key.Error($"unknown route {key.Shown}", Spelling.Suggest(route, routeKeys));
            }
            else if (!throttles.TryAdd(route, throttle))
            {
                key.Error($"the route {key.Shown} stands twice", "keep one");
            }
        }

        return throttles;
    }
}
