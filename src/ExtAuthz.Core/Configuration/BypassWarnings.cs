using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Configuration;

/// <summary>Warns when the config itself offers a bypass: a second route to a backend path, with weaker access settings.</summary>
internal static class BypassWarnings
{
    private const int MaxOpenRouteWarnings = 200;

    public static IEnumerable<Diagnostic> Find(ApiConfig config)
    {
        List<Diagnostic> warnings = [];
        foreach (var backend in config.Routes.GroupBy(route => route.Backend))
        {
            var routes = backend.ToList();
            warnings.AddRange(OfOpenWideRoutes(routes).Take(MaxOpenRouteWarnings));
            warnings.AddRange(OfDuplicateBackendPaths(routes));
            warnings.AddRange(OfConnect(routes));
        }

        warnings.AddRange(StageWarnings.Find(config));
        return warnings;
    }

    private static IEnumerable<Diagnostic> OfOpenWideRoutes(List<Route> routes)
    {
        var openWideRoutes = routes.FindAll(route => IsWide(route.Key) && route.Access.IsOpen);
        if (openWideRoutes.Count == 0)
        {
            yield break;
        }

        var protectedRoutes = routes.FindAll(route => !route.Access.IsOpen);
        var overlaps = new OverlapIndex(protectedRoutes.ConvertAll(route => route.BackendPath.Pattern));
        foreach (var open in openWideRoutes)
        {
            if (overlaps.FindFirst(open.BackendPath.Pattern) is { } index)
            {
                var other = protectedRoutes[index];
                yield return Diagnostic.Warning(
                    open.Position,
                    $"the open route `{open.Key}` is wide, and shares its backend with protected routes such as `{other.Key}`",
                    "every path that it matches is public, so narrow it, protect it or give it a backend of its own");
            }
        }
    }

    private static IEnumerable<Diagnostic> OfDuplicateBackendPaths(List<Route> routes)
    {
        if (routes.TrueForAll(route => route.AccessFingerprint == routes[0].AccessFingerprint))
        {
            yield break;
        }

        var firstByShape = new Dictionary<string, Route>(routes.Count, StringComparer.OrdinalIgnoreCase);
        HashSet<Route> reported = [];
        foreach (var other in routes.Where(route => route.Key != RouteKey.Connect))
        {
            var shape = other.BackendPath.Pattern.Method + other.BackendPath.Pattern.Shape;
            firstByShape.TryAdd(shape, other);
            var first = firstByShape[shape];
            if (other.AccessFingerprint != first.AccessFingerprint && reported.Add(first))
            {
                yield return Diagnostic.Warning(
                    other.Position,
                    $"`{other.Key}` and `{first.Key}` reach the same backend path with different access settings",
                    "a caller can pick the weaker route, so check that both are intended");
            }
        }
    }

    private static IEnumerable<Diagnostic> OfConnect(List<Route> routes)
    {
        if (routes.Find(route => route.Key == RouteKey.Connect) is not { } connect)
        {
            yield break;
        }

        var other = routes.Find(route => route.Protects && route.AccessFingerprint != connect.AccessFingerprint && Overlap(connect, route));
        if (other is not null)
        {
            yield return Diagnostic.Warning(
                connect.Position,
                $"`$connect` reaches a backend path that `{other.Key}` protects with other access settings, "
                    + "and any client can add an upgrade header",
                "give both the same settings, or give `$connect` a backend or `path` of its own");
        }
    }

    private static bool IsWide(RouteKey key) => key.Pattern.Method == PathPattern.Any || !key.Pattern.IsFull || key.Variables.Length > 0;

    private static bool Overlap(Route first, Route second) => PatternOverlap.Exists(first.BackendPath.Pattern, second.BackendPath.Pattern);
}
