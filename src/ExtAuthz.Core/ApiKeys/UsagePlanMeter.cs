using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Counts a request against the throttles and the quota of its API key's usage plan.</summary>
internal sealed class UsagePlanMeter(string apiId, IReadOnlyList<ApiKey> apiKeys, ICounters counters)
{
    public IEnumerable<Limit> Limits =>
        apiKeys.SelectMany(key => key.Plan.RouteThrottles.Keys.Append("").SelectMany(routeKey => LimitsOf(key, routeKey)));

    public async ValueTask<Denial?> CountAsync(CheckContext context, Route route, ApiKey key, Limit? routeLimit)
    {
        context.Explanation?.Add("API key", $"{key.Name}, in the plan {key.Plan.Name}");
        var limits = LimitsOf(key, route.Key.Text);
        if (routeLimit is not null)
        {
            limits.Insert(0, routeLimit);
        }

        var exceeded = await counters.TakeAsync([.. limits]);
        if (exceeded < 0)
        {
            return null;
        }

        if (limits[exceeded] == routeLimit)
        {
            return RouteThrottler.Throttled(routeLimit.Throttle!);
        }

        var keyName = SafeText.Quote(key.Name);
        if (limits[exceeded].Quota is { } quota)
        {
            return new Denial(Reason.QuotaExceeded, $"the API key {keyName} has used its quota of {quota.Limit}");
        }

        return new Denial(Reason.Throttled, $"the API key {keyName} is over the throttle of the plan {SafeText.Quote(key.Plan.Name)}");
    }

    private List<Limit> LimitsOf(ApiKey key, string routeKey)
    {
        var name = $"{apiId}/key/{key.Name}";
        List<Limit> limits = [];
        if (key.Plan.RouteThrottles.TryGetValue(routeKey, out var routeThrottle))
        {
            limits.Add(Limit.For($"{name}/{routeKey}", routeThrottle));
        }
        else if (key.Plan.Throttle is { } throttle)
        {
            limits.Add(Limit.For(name, throttle));
        }

        if (key.Plan.Quota is { } quota)
        {
            limits.Add(Limit.For(name, quota));
        }

        return limits;
    }
}
