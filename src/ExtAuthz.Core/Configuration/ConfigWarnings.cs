using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Permissions;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Configuration;

/// <summary>Finds settings that are enforced as written, but probably not as meant.</summary>
internal static class ConfigWarnings
{
    public static IEnumerable<Diagnostic> Find(ApiConfig config) =>
    [
        .. OfAuthorizers(config),
        .. OfMissingApiKeys(config),
        .. OfUnfilledStageVariables(config),
        .. BypassWarnings.Find(config),
        .. OfPolicies(config),
    ];

    private static IEnumerable<Diagnostic> OfAuthorizers(ApiConfig config)
    {
        var routesOf = config.Routes.ToLookup(route => route.Authorizer, UsageOf);
        foreach (var authorizer in config.Authorizers)
        {
            if (!routesOf.Contains(authorizer))
            {
                yield return Diagnostic.Warning(
                    authorizer.Position, $"the authorizer {SafeText.Quote(authorizer.Name)} is unused", "name it on a route, or remove it");
            }

            var usage = new AuthorizerUsage([.. routesOf[authorizer]], ApiHasResourcePolicy: config.Api.ResourcePolicy is not null);
            foreach (var warning in authorizer.FindWarnings(usage))
            {
                yield return warning;
            }
        }
    }

    private static IEnumerable<Diagnostic> OfPolicies(ApiConfig config)
    {
        var policies = config.Authorizers.SelectMany(authorizer => authorizer.CallerPolicies).ToList();
        if (config.Api.ResourcePolicy is { } resourcePolicy)
        {
            policies.Add(resourcePolicy);
        }

        var resources = new ResourceMismatches(config.Api, config.Stages, config.Routes);
        var warnings = new DenyWarnings(resources, config.Authorizers.SelectMany(authorizer => authorizer.PrincipalArns));
        return policies.SelectMany(warnings.Find);
    }

    private static IEnumerable<Diagnostic> OfMissingApiKeys(ApiConfig config) => config.Routes
        .Where(route => route.Access.ApiKeyRequired && config.ApiKeys.Count == 0)
        .Select(route => UsageOf(route).NobodyCanCall("it asks for an API key and there is none", "add `apiKeys`"));

    // Elsewhere an empty variable is harmless.
    private static IEnumerable<Diagnostic> OfUnfilledStageVariables(ApiConfig config)
    {
        var readByRules = config.AllRules
            .SelectMany(rule => rule.Variables)
            .Where(variable => variable.Origin == VariableOrigin.Stage)
            .Select(variable => variable.Name)
            .ToHashSet();
        var unfilled = config.Stages.SelectMany(stage => stage.UnfilledVariables);
        return unfilled.Where(variable => readByRules.Contains(variable.Key)).Select(variable => variable.Value);
    }

    private static RouteUsage UsageOf(Route route) => new(
        route.Key,
        route.Position,
        HasScopes: !route.Access.Scopes.IsEmpty,
        HasGrants: !route.Access.GrantInvoke.IsEmpty,
        route.UsesUserInfo);
}
