using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Routing;

/// <summary>Picks a route by API Gateway's priorities. The order of declaration plays no part.</summary>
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
        foreach (var route in Near(path))
        {
            var pattern = route.Key.Pattern;
            if (pattern.Takes(method) && FitsEnd(pattern, path) && (best is null || pattern.ComparePriority(best.Key.Pattern) < 0))
            {
                best = route;
            }
        }

        return best;
    }

    /// <summary>The routes that fit the path but for their method or a final slash.</summary>
    public List<Route> Near(RequestPath path) => _trie.Find(path.Segments);

    /// <summary>A final slash misses a full route, and is all that a greedy one needs after its fixed part.</summary>
    public static bool FitsEnd(PathPattern pattern, RequestPath path) => pattern.Kind switch
    {
        PatternKind.Full => !path.EndsInSlash || path.Segments.Length == 0,
        PatternKind.Greedy => path.EndsInSlash || path.Segments.Length > pattern.Segments.Length,
        _ => true,
    };
}
