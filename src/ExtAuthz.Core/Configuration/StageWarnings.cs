using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Configuration;

/// <summary>Warns when stages differ in access. They share their backends, so a caller can pick the weakest one.</summary>
internal static class StageWarnings
{
    public static IEnumerable<Diagnostic> Find(ApiConfig config)
    {
        if (config.Stages.Count < 2 || FindDifference(config) is not { } difference)
        {
            yield break;
        }

        var names = SafeText.QuoteAll(config.Stages.Select(stage => stage.Name));
        yield return Diagnostic.Warning(
            config.Stages[1].Position,
            $"the stages {names} reach the same backend paths, but {difference} tell them apart",
            "a caller can pick the weakest stage, "
                + "so run one stage per backend or map `$context.stage` to a header that the backend checks");
    }

    private static string? FindDifference(ApiConfig config)
    {
        if (ThrottlesDiffer(config))
        {
            return "throttles";
        }

        if (RulesReadTheStage(config))
        {
            return "rules";
        }

        if (config.ApiKeys.Any(key => key.Plan.Stages?.Count < config.Stages.Count))
        {
            return "usage plans";
        }

        var hasPolicies = config.Api.ResourcePolicy is not null
            || config.Routes.Any(route => route.Authorizer is { MayGivePolicies: true });
        return hasPolicies ? "policies and functions" : null;
    }

    // Each stage is compared with the first: on the routes that either names, and on one that neither does and that has no throttle.
    private static bool ThrottlesDiffer(ApiConfig config)
    {
        var routesByKey = config.Routes.ToDictionary(route => route.Key.Text);
        var unthrottled = config.Routes.Where(route => route.Access.Throttle is null).ToList();
        var first = config.Stages[0];
        foreach (var stage in config.Stages.Skip(1))
        {
            var namedKeys = first.ThrottledRoutes.Concat(stage.ThrottledRoutes).ToHashSet();
            var named = namedKeys.Select(key => routesByKey.GetValueOrDefault(key)).OfType<Route>();
            var unnamed = unthrottled.Where(route => !namedKeys.Contains(route.Key.Text)).Take(1);
            if (named.Concat(unnamed).Any(route => ThrottleOf(route, stage) != ThrottleOf(route, first)))
            {
                return true;
            }
        }

        return false;
    }

    private static Throttle? ThrottleOf(Route route, Stage stage) => stage.ThrottleFor(route.Key, route.Access.Throttle);

    private static bool RulesReadTheStage(ApiConfig config)
    {
        var variables = config.AllRules.SelectMany(rule => rule.Variables);
        return variables.Any(variable => variable.Origin == VariableOrigin.Stage);
    }
}
