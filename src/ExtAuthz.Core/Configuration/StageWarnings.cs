using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;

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

        if (config.ApiKeys.Any(key => key.Plan.Stages?.Length < config.Stages.Count))
        {
            return "usage plans";
        }

        var hasPolicies = config.Api.ResourcePolicy is not null
            || config.Routes.Any(route => route.Authorizer is { MayGivePolicies: true });
        return hasPolicies ? "policies and functions" : null;
    }

    private static bool ThrottlesDiffer(ApiConfig config)
    {
        foreach (var route in config.Routes)
        {
            var onFirstStage = config.Stages[0].ThrottleFor(route.Key, route.Access.Throttle);
            if (config.Stages.Any(stage => stage.ThrottleFor(route.Key, route.Access.Throttle) != onFirstStage))
            {
                return true;
            }
        }

        return false;
    }

    private static bool RulesReadTheStage(ApiConfig config)
    {
        var routeRules = config.Routes.SelectMany(route => route.Access.AuthorizerRules.Concat(route.Access.Rules));
        var variables = routeRules.Concat(config.Api.Require).SelectMany(rule => rule.Variables);
        return variables.Any(variable => variable.Origin == VariableOrigin.Stage);
    }
}
