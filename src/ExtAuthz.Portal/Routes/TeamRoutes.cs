using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Portal.Routes;

/// <summary>The scopes for a new client, and what they open.</summary>
/// <param name="Cover">The scopes.</param>
/// <param name="Picked">The routes that the user asked for.</param>
/// <param name="AlsoOpened">The other routes that the client could call.</param>
/// <param name="Replaceable">Scopes without which the client would open some routes fewer, and none more.</param>
internal sealed record ScopePlan(
    Cover Cover, IReadOnlyList<ApiRoute> Picked, IReadOnlyList<ApiRoute> AlsoOpened, IReadOnlyList<string> Replaceable);

/// <summary>The routes that one team can give out now: those with a scope that it was granted and that the pool has.</summary>
internal sealed class TeamRoutes(RouteCatalog catalog, Team team, IEnumerable<string> poolScopes)
{
    public const int MaxPickedRoutes = 500;

    // Cognito's limit.
    private const int MaxScopesPerClient = 50;

    // Each costs a search of its own.
    private const int MaxScopesToTryWithout = 5;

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
        var cover = FindCover(picked, avoidedScopes)
            ?? throw new ProblemException(Problem.Invalid("One of these routes needs a scope that you turned down."));
        if (cover.Scopes.Count > MaxScopesPerClient)
        {
            throw new ProblemException(Problem.Invalid(
                $"These routes need {cover.Scopes.Count} scopes, and Cognito allows a client {MaxScopesPerClient}. Make two clients."));
        }

        return new ScopePlan(cover, picked, [.. OpenedBy(cover).Except(picked)], FindReplaceable(cover, picked, avoidedScopes));
    }

    /// <summary>Null if a route cannot do without the avoided scopes.</summary>
    private Cover? FindCover(List<ApiRoute> picked, IEnumerable<string> avoidedScopes)
    {
        var excluded = avoidedScopes.Intersect(_usable).SelectMany(ScopesAtLeastAsWide).ToHashSet();
        var needs = picked.ConvertAll(route => ScopesThatOpen(route).Except(excluded).ToList());
        if (needs.Exists(need => need.Count == 0))
        {
            return null;
        }

        return ScopeCover.Find(needs, scopes => scopes.SelectMany(catalog.RoutesOf).Distinct().Count());
    }

    // Whoever turns down a scope has no use for another that opens all the same routes.
    private IEnumerable<string> ScopesAtLeastAsWide(string scope) =>
        _usable.Where(other => catalog.RoutesOf(scope).All(route => route.Scopes.Contains(other)));

    private List<string> FindReplaceable(Cover cover, List<ApiRoute> picked, IReadOnlyCollection<string> avoidedScopes)
    {
        var opened = OpenedBy(cover).ToHashSet();
        var widest = cover.Scopes
            .Where(scope => CountUnpickedRoutes(scope) > 0 && !picked.Exists(route => ScopesThatOpen(route).SequenceEqual([scope])))
            .OrderByDescending(CountUnpickedRoutes)
            .Take(MaxScopesToTryWithout);
        return [.. widest.Where(IsNarrowerWithout)];

        int CountUnpickedRoutes(string scope) => catalog.RoutesOf(scope).Except(picked).Count();

        bool IsNarrowerWithout(string scope) =>
            FindCover(picked, avoidedScopes.Append(scope)) is { Scopes.Count: <= MaxScopesPerClient } other
            && opened.IsProperSupersetOf(OpenedBy(other));
    }

    private IEnumerable<ApiRoute> OpenedBy(Cover cover) => All.Where(route => route.IsOpenedBy(cover.Scopes));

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
