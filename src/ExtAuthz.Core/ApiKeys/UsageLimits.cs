using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>The stages of a check that count: a route's throttle, and an API key with its plan's throttle and quota.</summary>
internal sealed class UsageLimits
{
    private readonly ApiKeySource _keySource;
    private readonly ICounters _counters;
    private readonly LocalCounters _local;
    private readonly Dictionary<(Stage, Route), RouteLimit> _routes = [];
    private readonly Dictionary<string, KeyLimits> _keys;

    public UsageLimits(
        string apiId,
        ApiKeySource keySource,
        IReadOnlyList<Stage> stages,
        IReadOnlyList<Route> routes,
        IReadOnlyList<ApiKey> apiKeys,
        ICounters counters,
        LocalCounters local)
    {
        _keySource = keySource;
        _counters = counters;
        _local = local;
        _keys = apiKeys.ToDictionary(key => key.Sha256, key => new KeyLimits(key, apiId));
        foreach (var (stage, route) in stages.SelectMany(_ => routes, (stage, route) => (stage, route)))
        {
            if (stage.ThrottleFor(route.Key, route.Access.Throttle) is { } throttle)
            {
                // Two shared counts would take two round trips. So the route's is taken with the key's,
                // and a bucket of this replica's own shields the authorizer until then.
                var name = $"{apiId}/route/{stage.Name}/{route.Key}";
                var gate = route.Access.ApiKeyRequired && counters.IsShared ? Limit.For(name + " (gate)", throttle) : null;
                _routes[(stage, route)] = new RouteLimit(throttle, [Limit.For(name, throttle)], gate is null ? null : [gate]);
            }
        }
    }

    /// <summary>Every counter that this config uses.</summary>
    public IEnumerable<Limit> All =>
        _routes.Values.SelectMany(route => route.Limits.Concat(route.Gate ?? [])).Concat(_keys.Values.SelectMany(key => key.All));

    public async ValueTask<Denial?> ThrottleRouteAsync(CheckContext context, Route route)
    {
        if (_routes.Count == 0 || !_routes.TryGetValue((context.Stage!, route), out var limit))
        {
            return null;
        }

        var admitted = (limit.Gate is { } gate ? _local.Take(gate) : await _counters.TakeAsync(limit.Limits)) < 0;
        context.Explanation?.Add("throttle", Describe(limit.Throttle), admitted);
        return admitted ? null : RouteThrottled(limit);
    }

    public async ValueTask<Denial?> AdmitApiKeyAsync(CheckContext context, Route route)
    {
        if (!route.Access.ApiKeyRequired)
        {
            return null;
        }

        if (FindKey(context, out var fault) is not { } key)
        {
            return new Denial(Reason.BadApiKey, fault);
        }

        context.Explanation?.Add("API key", $"{key.Key.Name}, in the plan {key.Key.Plan.Name}");
        var deferred = _routes.GetValueOrDefault((context.Stage!, route)) is { Gate: not null } limit ? limit : null;
        var limits = deferred is null ? key.For(route) : [.. deferred.Limits, .. key.For(route)];
        if ((limits.Length == 0 ? -1 : await _counters.TakeAsync(limits)) is not (>= 0 and var refused))
        {
            return null;
        }

        var whose = $"the API key {SafeText.Quote(key.Key.Name)}";
        return limits[refused] == deferred?.Limits[0] ? RouteThrottled(deferred)
            : limits[refused] == key.Quota ? new Denial(Reason.QuotaExceeded, $"{whose} has used its quota of {key.Key.Plan.Quota!.Limit}")
            : new Denial(Reason.Throttled, $"{whose} is over the throttle of the plan {SafeText.Quote(key.Key.Plan.Name)}");
    }

    private KeyLimits? FindKey(CheckContext context, out string fault)
    {
        var source = _keySource;
        var value = (source == ApiKeySource.Header ? null : context.Identity?.UsageIdentifierKey)
            ?? (source == ApiKeySource.Authorizer ? null : context.Request.Headers["x-api-key"]);
        var found = string.IsNullOrEmpty(value) ? null : _keys.GetValueOrDefault(ApiKey.Hash(value));
        fault = found?.Key switch
        {
            null when !string.IsNullOrEmpty(value) => "the API key is not among apiKeys",
            null => source == ApiKeySource.Authorizer ? "the function gave no usageIdentifierKey" : "the request has no x-api-key header",
            { Enabled: false } key => $"the API key {SafeText.Quote(key.Name)} is disabled",
            { Plan.Stages: { } stages } key when !stages.Contains(context.Stage!.Name) =>
                $"the plan of {SafeText.Quote(key.Name)} does not cover this stage",
            _ => "",
        };
        return fault.Length == 0 ? found : null;
    }

    private static string Describe(Throttle throttle) => $"{throttle.Rate} a second, with a burst of {throttle.Burst}";

    private static Denial RouteThrottled(RouteLimit limit) =>
        new(Reason.Throttled, $"the route is over its throttle of {Describe(limit.Throttle)}");

    private sealed record RouteLimit(Throttle Throttle, Limit[] Limits, Limit[]? Gate);

    private sealed class KeyLimits
    {
        private readonly Limit[] _general;
        private readonly Dictionary<string, Limit[]> _byRoute;

        public KeyLimits(ApiKey key, string apiId)
        {
            var name = $"{apiId}/key/{key.Name}";
            Key = key;
            Quota = key.Plan.Quota is { } quota ? Limit.For(name, quota) : null;
            _general = WithQuota(key.Plan.Throttle is { } throttle ? Limit.For(name, throttle) : null);
            _byRoute = key.Plan.RouteThrottles.ToDictionary(
                pair => pair.Key, pair => WithQuota(Limit.For($"{name}/{pair.Key}", pair.Value)));
        }

        public ApiKey Key { get; }

        public Limit? Quota { get; }

        public IEnumerable<Limit> All => _general.Concat(_byRoute.Values.SelectMany(limits => limits));

        public Limit[] For(Route route) => _byRoute.GetValueOrDefault(route.Key.Text, _general);

        private Limit[] WithQuota(Limit? throttle) => [.. new[] { throttle, Quota }.OfType<Limit>()];
    }
}
