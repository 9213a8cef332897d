using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Counts a request against the throttles and the quota of its API key's usage plan.</summary>
internal sealed class UsagePlanMeter(ICounters counters)
{
    /// <param name="context">The check, which has passed every other step.</param>
    /// <param name="route">The check's route.</param>
    /// <param name="key">A valid key.</param>
    /// <param name="routeLimit">The route's bucket for all callers, if it has not been taken yet.</param>
    public async ValueTask<Denial?> CountAsync(CheckContext context, Route route, ApiKey key, ThrottleLimit? routeLimit)
    {
        var plan = key.Plan;
        context.Explanation?.Add("API key", $"{key.Name}, in the plan {plan.Name}");

        var counterName = $"{context.Api.Id}/key/{key.Name}";
        List<ThrottleLimit> throttles = routeLimit is null ? [] : [routeLimit];
        if (plan.RouteThrottles.TryGetValue(route.Key.Text, out var routeThrottle))
        {
            throttles.Add(new ThrottleLimit($"{counterName}/{route.Key.Text}", routeThrottle));
        }

        if (plan.Throttle is not null)
        {
            throttles.Add(new ThrottleLimit(counterName, plan.Throttle));
        }

        var quota = plan.Quota is null ? null : new QuotaLimit(counterName, plan.Quota);
        var exceeded = await counters.TakeAsync([.. throttles], quota, context.Request.Caller);
        if (exceeded is null)
        {
            return null;
        }

        if (exceeded == routeLimit)
        {
            return RouteThrottler.Throttled(routeLimit.Throttle);
        }

        var keyName = SafeText.Quote(key.Name);
        if (exceeded == quota)
        {
            return new Denial(Reason.QuotaExceeded, $"the API key {keyName} has used its quota of {quota.Quota.Limit}");
        }

        var throttleName = exceeded.Name == counterName ? "the throttle" : "this route's throttle";
        return new Denial(Reason.Throttled, $"the API key {keyName} is over {throttleName} of the plan {SafeText.Quote(plan.Name)}");
    }
}
