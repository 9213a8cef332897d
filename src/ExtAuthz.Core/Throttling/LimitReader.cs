using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Throttling;

/// <summary>Reads the throttles and quotas of stages, routes and usage plans.</summary>
internal static class LimitReader
{
    private const int MaxRate = 1_000_000_000;
    private const int MaxBurst = 1_000_000_000;
    private const long MaxQuota = 1_000_000_000_000;

    public static Throttle? Throttle(Setting? setting)
    {
        if (setting is null)
        {
            return null;
        }

        var section = setting.Section("rate", "burst");
        var rate = section.Required("rate", "give the number of requests a second")?.Number(MaxRate);
        if (rate is null)
        {
            return null;
        }

        var burst = section["burst"]?.Integer(0, MaxBurst) ?? Math.Ceiling(rate.Value);
        var throttle = new Throttle(rate.Value, (int)burst);
        if (throttle.Capacity == 0)
        {
            setting.Warn("a rate or burst of 0 denies every request", "remove the throttle if you want no limit");
        }

        return throttle;
    }

    public static Quota? Quota(Setting? setting)
    {
        if (setting is null)
        {
            return null;
        }

        var section = setting.Section("limit", "period");
        var limit = section.Required("limit", "give the number of requests in each period")?.Integer(0, MaxQuota);
        var period = section.Required("period", "write `day`, `week` or `month`")?.Choice("day", "week", "month");
        if (limit is null || period is null)
        {
            return null;
        }

        return new Quota(limit.Value, Enum.Parse<QuotaPeriod>(period, ignoreCase: true));
    }

    /// <summary>Returns throttles by route key. <paramref name="inspect"/> sees each valid entry, and may add a warning.</summary>
    public static Dictionary<string, Throttle> RouteThrottles(
        Setting? setting, IReadOnlySet<string> routeKeys, Action<Setting, string, Throttle>? inspect = null)
    {
        Dictionary<string, Throttle> throttles = [];
        foreach (var (key, value) in setting?.Entries() ?? [])
        {
            var routeKey = key.Parse(RouteKey.Parse)?.Text;
            if (routeKey is null || Throttle(value) is not { } throttle)
            {
                continue;
            }

            if (!routeKeys.Contains(routeKey))
            {
                key.Error($"unknown route {key.Shown}", key.Suggest(routeKey, routeKeys));
            }
            else if (!throttles.TryAdd(routeKey, throttle))
            {
                key.Error($"duplicate route {key.Shown}", "keep one");
            }
            else
            {
                inspect?.Invoke(key, routeKey, throttle);
            }
        }

        return throttles;
    }
}
