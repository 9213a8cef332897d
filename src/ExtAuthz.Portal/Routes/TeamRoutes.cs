using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Portal.Routes;

/// <summary>The scopes for a new client, and what they open.</summary>
/// <param name="Cover">The scopes.</param>
/// <param name="Picked">The routes that the user asked for.</param>
/// <param name="AlsoOpened">The other routes that the client could call.</param>
/// <param name="Replaceable">Those of the scopes that the picked routes could do without, by taking others.</param>
internal sealed record ScopePlan(
    Cover Cover, IReadOnlyList<ApiRoute> Picked, IReadOnlyList<ApiRoute> AlsoOpened, IReadOnlyList<string> Replaceable);

/// <summary>The routes that one team can give out now: those with a scope that it was granted and that the pool has.</summary>
internal sealed class TeamRoutes(RouteCatalog catalog, Team team, IEnumerable<string> poolScopes)
{
    public const int MaxPickedRoutes = 500;

    // Cognito's limit.
    private const int MaxScopesPerClient = 50;

    private readonly HashSet<string> _usable = [.. poolScopes.Where(team.Scopes.Contains)];

    public IReadOnlyList<ApiRoute> All => catalog.Routes;

    public IReadOnlyCollection<string> UsableScopes => _usable;

    /// <summary>Null if the team can give the route out.</summary>
    public string? WhyUnavailable(ApiRoute route)
    {
        if (route.Obstacle is not null)
        {
            return route.Obstacle;
        }

        if (route.Scopes.Count == 0)
        {
            return _usable.Count > 0 ? null : "A client needs at least one scope, and the team has none that the pool has too.";
        }

        if (route.Scopes.Any(_usable.Contains))
        {
            return null;
        }

        if (route.Scopes.FirstOrDefault(team.Scopes.Contains) is { } missing)
        {
            return $"The pool does not have the scope `{missing}` yet. An administrator can create it.";
        }

        var custom = route.Scopes.Where(scope => ScopeName.Parse(scope) is not null).ToList();
        if (custom.Count == 0)
        {
            return $"A machine client can have only scopes of a resource server, unlike {SafeText.QuoteAll(route.Scopes)}.";
        }

        return $"The team was not granted {string.Join(" or ", custom.Select(SafeText.Quote))}.";
    }

    /// <param name="routeKeys">The routes to open.</param>
    /// <param name="avoidedScopes">Scopes that the user turned down, since the fewest scopes may be the widest.</param>
    /// <exception cref="ProblemException">The team cannot give out these routes.</exception>
    public ScopePlan Plan(IReadOnlyCollection<string> routeKeys, params IReadOnlyCollection<string> avoidedScopes)
    {
        if (routeKeys.Count is 0 or > MaxPickedRoutes)
        {
            var message = routeKeys.Count == 0 ? "Pick at least one route." : $"Pick at most {MaxPickedRoutes} routes.";
            throw new ProblemException(Problem.Invalid(message));
        }

        var picked = routeKeys.Distinct().Select(FindAvailable).ToList();

        var needs = picked.ConvertAll(route => ScopesThatOpen(route).Except(avoidedScopes).ToList());
        if (needs.Exists(need => need.Count == 0))
        {
            throw new ProblemException(Problem.Invalid("One of these routes needs a scope that you turned down."));
        }

        var cover = ScopeCover.Find(needs, scopes => scopes.SelectMany(catalog.RoutesOf).Distinct().Count());
        if (cover.Scopes.Count > MaxScopesPerClient)
        {
            throw new ProblemException(Problem.Invalid(
                $"These routes need {cover.Scopes.Count} scopes, and Cognito allows a client {MaxScopesPerClient}. Make two clients."));
        }

        var alsoOpened = All.Where(route => route.IsOpenedBy(cover.Scopes)).Except(picked);
        var forced = needs.Where(need => need.Count == 1).Select(need => need[0]);
        return new ScopePlan(cover, picked, [.. alsoOpened], Replaceable: [.. cover.Scopes.Except(forced)]);
    }

    // Cognito gives no token without a scope, so a route that needs none still takes any one.
    private IEnumerable<string> ScopesThatOpen(ApiRoute route) => route.Scopes.Count == 0 ? _usable : route.Scopes.Where(_usable.Contains);

    private ApiRoute FindAvailable(string key)
    {
        var route = catalog.Find(key) ?? throw new ProblemException(Problem.Invalid($"The API has no route {SafeText.Quote(key)}."));
        if (WhyUnavailable(route) is { } reason)
        {
            throw new ProblemException(Problem.Forbidden($"`{route.Key}` cannot be picked. {reason}"));
        }

        return route;
    }
}
