using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Routing;

/// <summary>Enforces each route's throttle: one bucket per stage, for all callers. It runs before the authorizer, to protect it.</summary>
internal sealed class RouteThrottler(ICounters counters, LocalCounters local)
{
    public static Denial Throttled(Throttle throttle) => new(Reason.Throttled, $"the route is over its throttle of {throttle.Describe()}");

    public ValueTask<Denial?> CheckAsync(CheckContext context, Route route) =>
        LimitOf(context, route) is { } limit ? TakeAsync(context, route, limit) : ValueTask.FromResult<Denial?>(null);

    /// <summary>The route's shared bucket, if it is taken together with the API key's limits to save a round trip to Redis.</summary>
    public ThrottleLimit? DeferredLimit(CheckContext context, Route route) => IsDeferred(route) ? LimitOf(context, route) : null;

    private async ValueTask<Denial?> TakeAsync(CheckContext context, Route route, ThrottleLimit limit)
    {
        Limit? exceeded;
        if (IsDeferred(route))
        {
            // Until the shared bucket is taken, a bucket of this replica's own protects the authorizer.
            exceeded = local.Take([limit with { Name = limit.Name + " (local)" }], quota: null);
        }
        else
        {
            exceeded = await counters.TakeAsync([limit], quota: null, context.Request.Caller);
        }

        context.Explanation?.Add("throttle", limit.Throttle.Describe(), passed: exceeded is null);
        return exceeded is null ? null : Throttled(limit.Throttle);
    }

    private static ThrottleLimit? LimitOf(CheckContext context, Route route)
    {
        var stage = context.Stage!;
        var throttle = stage.ThrottleFor(route.Key, route.Access.Throttle);
        return throttle is null ? null : new ThrottleLimit($"{context.Api.Id}/route/{stage.Name}/{route.Key.Text}", throttle);
    }

    private bool IsDeferred(Route route) => route.Access.ApiKeyRequired && counters.IsShared;
}
