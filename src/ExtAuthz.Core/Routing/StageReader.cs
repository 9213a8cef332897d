using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Routing;

internal static partial class StageReader
{
    public const int MaxStages = 100;

    private static readonly string[] Keys = ["variables", "throttle", "routeThrottles"];

    public static List<Stage> Read(Setting? stages, IReadOnlyList<Route> routes, IReadOnlySet<string> routeKeys, Position file)
    {
        var entries = stages?.Entries() ?? [];
        if (entries.Count > MaxStages)
        {
            stages?.Error($"there are more than {MaxStages} stages", "remove some");
        }

        List<Stage> found = [.. entries.Take(MaxStages).Select(entry => Read(entry.Key, entry.Value, routeKeys))];
        if (found.Exists(stage => stage.Name == Stage.DefaultName))
        {
            WarnOfHiddenRoutes(entries, routes);
        }

        return found.Count > 0 ? found : [ImplicitDefaultStage(file)];
    }

    /// <summary>Never empty. Integrations need the variables before the routes, and so the stages, can be read.</summary>
    public static List<StageVariables> ReadVariables(Setting? stages)
    {
        List<StageVariables> found = [];
        foreach (var (_, stage) in (stages?.Entries() ?? []).Take(MaxStages))
        {
            var variables = (stage.Section(Keys)["variables"]?.Entries() ?? []).Select(entry => entry.Value);
            var values = variables.ToDictionary(each => each.Name, each => each.IsIncomplete ? null : each.Text(mayBeEmpty: true));
            found.Add(new StageVariables(stage.Name, values));
        }

        return found.Count > 0 ? found : [new StageVariables(Stage.DefaultName, new Dictionary<string, string?>())];
    }

    private static Stage ImplicitDefaultStage(Position file) =>
        new(Stage.DefaultName, file, new Dictionary<string, string>(), throttle: null, new Dictionary<string, Throttle>());

    private static Stage Read(Setting key, Setting setting, IReadOnlySet<string> routeKeys)
    {
        key.Matching(Name(), "a stage name", "use up to 128 letters, digits, `-` and `_`, or `$default`");
        var section = setting.Section(Keys);
        var settings = (section["variables"]?.Entries() ?? []).ConvertAll(entry => entry.Value);
        var variables = settings.ToDictionary(variable => variable.Name, variable => variable.Text(mayBeEmpty: true) ?? "");
        return new Stage(
            setting.Name,
            key.Position,
            variables,
            LimitReader.Throttle(section["throttle"]),
            LimitReader.RouteThrottles(section["routeThrottles"], routeKeys))
        {
            UnfilledVariables = FindUnfilled(settings),
        };
    }

    private static Dictionary<string, Diagnostic> FindUnfilled(List<Setting> variables)
    {
        Dictionary<string, Diagnostic> unfilled = [];
        foreach (var variable in variables)
        {
            if (variable.FindFlaw() is { } flaw)
            {
                var what = $"{variable.QuotedName} {flaw.Cause}, so the rules that read it always fail on this stage";
                unfilled[variable.Name] = Diagnostic.Warning(variable.Position, what, flaw.Fix);
            }
        }

        return unfilled;
    }

    private static void WarnOfHiddenRoutes(List<(Setting Key, Setting Value)> stages, IReadOnlyList<Route> routes)
    {
        var routesByFirstSegment = routes
            .Where(route => route.Key.Pattern.Segments.Length > 0 && route.Key.Pattern.Segments[0].IsLiteral)
            .ToLookup(route => route.Key.Pattern.Segments[0].Text);
        foreach (var (key, stage) in stages.Take(MaxStages))
        {
            if (routesByFirstSegment[stage.Name].FirstOrDefault() is { } hidden)
            {
                key.Warn($"the stage {key.Shown} hides `{hidden.Key}` on the $default stage", "rename the stage or the route");
            }
        }
    }

    [GeneratedRegex(@"\A(\$default|[A-Za-z0-9_-]{1,128})\z")]
    private static partial Regex Name();
}
