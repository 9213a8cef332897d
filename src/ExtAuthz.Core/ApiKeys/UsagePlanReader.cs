using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Settings;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Reads the <c>usagePlans</c> section, and warns of limits that would never apply.</summary>
internal sealed class UsagePlanReader(ApiType apiType, ApiKeySource keySource, IReadOnlyList<Stage> stages, IReadOnlyList<Route> routes)
{
    private readonly Dictionary<string, Stage> _stagesByName = stages.ToDictionary(stage => stage.Name);

    // Built on first use, since they are large and most configs have no plan.
    private ILookup<string, Route> RoutesByKey => field ??= routes.ToLookup(route => route.Key.Text);

    private HashSet<string> RouteKeys => field ??= [.. routes.Select(route => route.Key.Text)];

    public Dictionary<string, UsagePlan> Read(Setting? usagePlans)
    {
        Dictionary<string, UsagePlan> plans = [];
        foreach (var (_, setting) in usagePlans?.Entries() ?? [])
        {
            plans[setting.Name] = ReadPlan(setting);
        }

        return plans;
    }

    private static bool IsAtLeastAsLoose(Throttle throttle, Throttle other) =>
        throttle.Rate >= other.Rate && throttle.Capacity >= other.Capacity;

    private UsagePlan ReadPlan(Setting setting)
    {
        var section = setting.Section("throttle", "quota", "stages", "routeThrottles");
        var planThrottle = LimitReader.Throttle(section["throttle"]);
        var routeThrottles = LimitReader.RouteThrottles(
            section["routeThrottles"], RouteKeys, (key, routeKey, throttle) => WarnIfIneffective(key, routeKey, throttle, planThrottle));
        var quota = LimitReader.Quota(section["quota"]);
        return new UsagePlan(setting.Name, planThrottle, quota, ReadStages(section["stages"]), routeThrottles);
    }

    private HashSet<string>? ReadStages(Setting? setting)
    {
        if (setting is null)
        {
            return null;
        }

        return [.. setting.Items().Select(item => item.Reference(_stagesByName, "stage")?.Name).OfType<string>()];
    }

    private void WarnIfIneffective(Setting key, string routeKey, Throttle throttle, Throttle? planThrottle)
    {
        var route = RoutesByKey[routeKey].First();
        var neverApplies = $"the plan's throttle for {SafeText.Quote(routeKey)} never applies";
        if (!ApiKeyLookup.ReadsKey(apiType, route))
        {
            key.Warn(
                $"{neverApplies}, because that route takes no API key",
                "set `apiKeyRequired: true` on the route, or give it a `throttle`");
        }
        else if (keySource == ApiKeySource.Authorizer && route.Authorizer is not { MaySupplyApiKey: true })
        {
            key.Warn($"{neverApplies}, because no function supplies that route's API key", "use one, or change `api.apiKeySource`");
        }
        else if (planThrottle is not null && throttle != planThrottle && IsAtLeastAsLoose(throttle, planThrottle))
        {
            key.Warn($"{neverApplies}, because the plan's own `throttle` is lower and applies too", "raise the plan's throttle");
        }
    }
}
