using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Routes;

/// <summary>An API's routes, in the order of the file.</summary>
internal sealed class RouteSet(ApiDeclaration api)
{
    public const int MaxRoutes = 10_000;

    private readonly OrderedDictionary<RouteKey, Route> _routes = [];

    public IReadOnlyList<Route> All => _routes.Values;

    public static DocumentException TooManyRoutesError(Element api) => api.Error($"the API has more than {MaxRoutes} routes", "split it");

    public static DocumentException DuplicateRouteError(RouteKey key, Element duplicate, Position first) =>
        duplicate.Error($"the route {SafeText.Quote(key.Text)} is also declared on line {first.Line}", "keep one");

    public Route Add(RouteKey key, Element declaration, RouteAccess access)
    {
        if (_routes.Count >= MaxRoutes)
        {
            throw TooManyRoutesError(api.Element);
        }

        if (_routes.TryGetValue(key, out var existing))
        {
            throw DuplicateRouteError(key, declaration, existing.Position);
        }

        var route = new Route(key, declaration.Position, access.WithEnforceableScopes(declaration));
        _routes.Add(key, route);
        return route;
    }

    public void Remove(Route route) => _routes.Remove(route.Key);
}
