using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.ApiKeys;

internal static class ApiKeyReader
{
    public static List<ApiKey> Read(Setting? apiKeys, Setting? usagePlans, IReadOnlyList<Stage> stages, IReadOnlySet<string> routeKeys)
    {
        var plans = (usagePlans?.Entries() ?? []).ToDictionary(entry => entry.Value.Name, entry => ReadPlan(entry.Value, stages, routeKeys));
        Dictionary<string, ApiKey> keys = [];
        foreach (var (name, setting) in apiKeys?.Entries() ?? [])
        {
            var section = setting.Section("value", "sha256", "usagePlan", "enabled");
            var secret = section.OneOf("value", "sha256");
            var hash = secret?.Parse<string>(secret.Name == "value" ? ApiKey.Hash : CheckHash);
            var plan = section.Required("usagePlan", "name one of `usagePlans`")?.Reference(plans, "usage plan");
            var enabled = section["enabled"]?.Flag() ?? true;
            if (hash is not null && plan is not null && !keys.TryAdd(hash, new ApiKey(setting.Name, hash, plan, enabled)))
            {
                name.Error(
                    $"the API key {name.Shown} has the same value as {SafeText.Quote(keys[hash].Name)}", "give each key its own value");
            }
        }

        return [.. keys.Values];
    }

    private static UsagePlan ReadPlan(Setting setting, IReadOnlyList<Stage> stages, IReadOnlySet<string> routeKeys)
    {
        var plan = setting.Section("throttle", "quota", "stages", "routeThrottles");
        var known = stages.ToDictionary(stage => stage.Name, stage => stage.Name);
        return new UsagePlan(
            setting.Name,
            LimitReader.Throttle(plan["throttle"]),
            LimitReader.Quota(plan["quota"]),
            plan["stages"]?.Items().Select(stage => stage.Reference(known, "stage")).OfType<string>().ToArray(),
            LimitReader.RouteThrottles(plan["routeThrottles"], routeKeys));
    }

    private static string CheckHash(string text) => text.Length == 64 && text.All(char.IsAsciiHexDigit)
        ? text.ToLowerInvariant()
        : throw new SyntaxException("`sha256` is not 64 hex digits", "use the output of `printf %s KEY | sha256sum`");
}
