using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Routing;

/// <summary>
/// Picks a route by API Gateway's priorities. The order of declaration plays no part.
/// See https://docs.aws.amazon.com/apigateway/latest/developerguide/http-api-develop-routes.html.
/// </summary>
internal sealed class RouteTable
{
    private readonly PatternTrie<Route> _trie = new(StringComparer.Ordinal);

    public RouteTable(IEnumerable<Route> routes)
    {
        foreach (var route in routes.Where(route => route.Key != RouteKey.Connect))
        {
            _trie.Add(route.Key.Pattern, route);
        }
    }

    public Route? Find(string method, RequestPath path)
    {
        Route? best = null;
        foreach (var route in Candidates(path))
        {
            var pattern = route.Key.Pattern;
            if (!pattern.Takes(method) || !MatchesEnd(pattern, path))
            {
                continue;
            }

            if (best is null || Beats(pattern, best.Key.Pattern, path))
            {
                best = route;
            }
        }

        return best;
    }

    /// <summary>The routes that match the path if their method and a trailing slash are ignored.</summary>
    public List<Route> Candidates(RequestPath path) => _trie.Find(path.Segments);

    /// <summary>A full route must agree on the trailing slash. A greedy one needs at least a slash after its fixed part.</summary>
    public static bool MatchesEnd(PathPattern pattern, RequestPath path) => pattern.Kind switch
    {
        PatternKind.Full => path.IgnoresTrailingSlash || AgreesOnTrailingSlash(pattern, path),
        PatternKind.Greedy => path.EndsInSlash || path.Segments.Length > pattern.Segments.Length,
        PatternKind.Default => true,
    };

    private static bool AgreesOnTrailingSlash(PathPattern pattern, RequestPath path) =>
        path.Segments.Length == 0 || pattern.HasTrailingSlash == (path.EndsInSlash || path.Raw.EndsWith('/'));

    // On a REST API both `/items` and `/items/` match either request. The one that is spelled as the request wins.
    private static bool Beats(PathPattern pattern, PathPattern other, RequestPath path)
    {
        var bothAreFull = pattern.Kind == PatternKind.Full && other.Kind == PatternKind.Full;
        if (bothAreFull && pattern.HasTrailingSlash != other.HasTrailingSlash)
        {
            return AgreesOnTrailingSlash(pattern, path);
        }

        return pattern.ComparePriority(other) < 0;
    }
}
