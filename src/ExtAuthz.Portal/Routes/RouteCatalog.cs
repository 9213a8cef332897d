using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Routing;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Portal.Routes;

/// <summary>The API's routes in the config's order, each with what it takes for a machine client to call it.</summary>
internal sealed class RouteCatalog(IReadOnlyList<ApiRoute> routes)
{
    private readonly Dictionary<string, ApiRoute> _byKey = routes.ToDictionary(route => route.Key);

    private readonly ILookup<string, ApiRoute> _byScope = routes
        .Where(route => route.Obstacle is null)
        .SelectMany(route => route.Scopes.Distinct().Select(scope => (Scope: scope, Route: route)))
        .ToLookup(pair => pair.Scope, pair => pair.Route);

    public IReadOnlyList<ApiRoute> Routes => routes;

    /// <summary>The scopes of the routes that take the pool's access tokens.</summary>
    public IEnumerable<string> Scopes => _byScope.Select(group => group.Key);

    /// <exception cref="DocumentException">No route can be reached at <c>apiUrl</c>.</exception>
    public static async Task<RouteCatalog> CreateAsync(PortalSettings settings, TimeProvider clock)
    {
        var finder = new ExampleFinder(settings.Config, settings.ApiUrl, clock);
        List<ApiRoute> routes = [];
        foreach (var route in settings.Config.Routes)
        {
            routes.Add(Describe(route, await finder.FindAsync(route.Key), settings));
        }

        // $default takes any path, so it would hide a wrong stage.
        var withPaths = routes.FindAll(route => route.Key != RouteKey.Default.Text);
        if (withPaths.Count > 0 && withPaths.TrueForAll(route => route.Example is null))
        {
            throw new DocumentException(
                settings.ApiUrlPosition, "no route is served at `apiUrl`", "give a host and a stage or base path that the config has");
        }

        return new RouteCatalog(routes);
    }

    public ApiRoute? Find(string key) => _byKey.GetValueOrDefault(key);

    /// <summary>The routes that list this scope, and take the pool's access tokens.</summary>
    public IEnumerable<ApiRoute> RoutesOf(string scope) => _byScope[scope];

    private static ApiRoute Describe(Route route, ExampleRequest? example, PortalSettings settings)
    {
        var terms = route.Authorizer?.TermsForPool(settings.Pool.Id);
        if (FindObstacle(route, terms, settings.Config.Api.Type) is { } obstacle)
        {
            return new ApiRoute { Key = route.Key.Text, Scopes = route.Access.Scopes, Example = example, Obstacle = obstacle };
        }

        var authorizer = route.Authorizer!;
        return new ApiRoute
        {
            Key = route.Key.Text,
            Scopes = route.Access.Scopes,
            Example = example,
            Conditions = [.. FindConditions(route, example, settings.Config.Api)],
            AllowList = terms!.ClientIds is { } ids ? new ClientAllowList(authorizer.Name, terms.ClientIdsKey, ids) : null,
            TokenSource = authorizer.CredentialSources[0],
            NeedsApiKey = route.Access.ApiKeyRequired && settings.Config.Api.ApiKeySource != ApiKeySource.Authorizer,
        };
    }

    private static string? FindObstacle(Route route, UserPoolTerms? terms, ApiType apiType)
    {
        if (route.Authorizer is not { } authorizer)
        {
            return "It takes no token, so it needs no client.";
        }

        if (terms is null)
        {
            return $"Its authorizer `{authorizer.Name}`, of type `{authorizer.Type}`, is not for the tokens of this pool.";
        }

        if (terms.TokenUse == "id")
        {
            return $"Its authorizer `{authorizer.Name}` takes only ID tokens, and a machine client gets none.";
        }

        var isRestRoute = apiType == ApiType.Rest && route.Key != RouteKey.Connect;
        if (isRestRoute && terms.FollowsRestRule && route.Access.Scopes.IsEmpty)
        {
            return "A REST route without scopes takes only ID tokens, and a machine client gets none.";
        }

        return null;
    }

    private static IEnumerable<string> FindConditions(Route route, ExampleRequest? example, ApiSettings api)
    {
        if (example is null)
        {
            yield return "No request was found that reaches it at the API's URL. Other routes may take its paths.";
        }

        if (example?.Reason == Reason.Throttled)
        {
            yield return "Its throttle lets no call through.";
        }

        if (route.Access.ApiKeyRequired)
        {
            yield return "Calls also need an API key, which this portal does not issue.";
        }

        // Only the names: the values that a rule expects may be secret.
        var rules = api.Require.Concat(route.Access.AuthorizerRules).Concat(route.Access.Rules).ToList();
        if (rules.Count > 0)
        {
            var names = rules.SelectMany(rule => rule.Variables).Select(variable => variable.IsClaim ? variable.Name : variable.Text);
            var subject = names.Any() ? $" on {SafeText.QuoteAll(names.Distinct())}" : "";
            yield return $"Calls get 403 unless its rules{subject} hold. A machine client's token has no user and no groups.";
        }

        if (route.UsesUserInfo)
        {
            yield return "It asks for userInfo, which Cognito does not give for a machine client.";
        }

        if (api.ResourcePolicy is not null)
        {
            yield return "The API's resource policy must also allow the call.";
        }
    }
}
