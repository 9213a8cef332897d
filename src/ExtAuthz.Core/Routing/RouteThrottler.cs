using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Routing;

/// <summary>Enforces each route's throttle: one bucket per stage, for all callers. It runs before the authorizer, to protect it.</summary>
internal sealed class RouteThrottler
{
    private readonly ICounters _counters;
    private readonly LocalCounters _local;
    private readonly Dictionary<(Stage, Route), Buckets> _buckets = [];

    public RouteThrottler(string apiId, IReadOnlyList<Stage> stages, IReadOnlyList<Route> routes, ICounters counters, LocalCounters local)
    {
        _counters = counters;
        _local = local;
        foreach (var stage in stages)
        {
            foreach (var route in routes)
            {
                if (stage.ThrottleFor(route.Key, route.Access.Throttle) is { } throttle)
                {
                    var name = $"{apiId}/route/{stage.Name}/{route.Key}";
                    var isDeferred = route.Access.ApiKeyRequired && counters.IsShared;
                    var localBucket = isDeferred ? Limit.For(name + " (gate)", throttle) : null;
                    _buckets[(stage, route)] = new Buckets(Limit.For(name, throttle), localBucket);
                }
            }
        }
    }

    public IEnumerable<Limit> Limits => _buckets.Values.SelectMany(buckets => new[] { buckets.Main, buckets.Local }).OfType<Limit>();

    public static Denial Throttled(Throttle throttle) => new(Reason.Throttled, $"the route is over its throttle of {throttle.Describe()}");

    public async ValueTask<Denial?> CheckAsync(CheckContext context, Route route)
    {
        if (!_buckets.TryGetValue((context.Stage!, route), out var buckets))
        {
            return null;
        }

        var exceeded = buckets.Local is null ? await _counters.TakeAsync([buckets.Main]) : _local.Take([buckets.Local]);
        var throttle = buckets.Main.Throttle!;
        context.Explanation?.Add("throttle", throttle.Describe(), passed: exceeded < 0);
        return exceeded < 0 ? null : Throttled(throttle);
    }

    /// <summary>The route's shared bucket, if it is taken together with the API key's limits to save a round trip to Redis.</summary>
    public Limit? DeferredLimit(CheckContext context, Route route)
    {
        var buckets = _buckets.GetValueOrDefault((context.Stage!, route));
        return buckets?.Local is null ? null : buckets.Main;
    }

    private sealed record Buckets(Limit Main, Limit? Local);
}
