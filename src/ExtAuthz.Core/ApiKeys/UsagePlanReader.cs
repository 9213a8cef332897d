using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Settings;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Reads the <c>usagePlans</c> section.</summary>
internal static class UsagePlanReader
{
    public static Dictionary<string, UsagePlan> Read(Setting? usagePlans, IReadOnlyList<Stage> stages, IReadOnlySet<string> routeKeys)
    {
        var stagesByName = stages.ToDictionary(stage => stage.Name);
        Dictionary<string, UsagePlan> plans = [];
        foreach (var (_, setting) in usagePlans?.Entries() ?? [])
        {
            var section = setting.Section("throttle", "quota", "stages", "routeThrottles");
            plans[setting.Name] = new UsagePlan(
                setting.Name,
                LimitReader.Throttle(section["throttle"]),
                LimitReader.Quota(section["quota"]),
                ReadStages(section["stages"], stagesByName),
                LimitReader.RouteThrottles(section["routeThrottles"], routeKeys));
        }

        return plans;
    }

    private static string[]? ReadStages(Setting? setting, Dictionary<string, Stage> stagesByName) =>
        setting?.Items().Select(item => item.Reference(stagesByName, "stage")?.Name).OfType<string>().ToArray();
}
