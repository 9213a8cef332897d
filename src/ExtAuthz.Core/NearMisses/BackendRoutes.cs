using ExtAuthz.Core.Context;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.NearMisses;

/// <summary>Says whether a request would bypass something if the backend served it from <paramref name="other"/>.</summary>
internal delegate bool IsProtected(Route other, string method, BackendView view);

/// <summary>The routes of one backend, by the paths that the backend sees. It finds the routes that a request could end up at.</summary>
internal sealed class BackendRoutes
{
    private readonly PatternTrie<Route> _trie = new(StringComparer.OrdinalIgnoreCase);

    public BackendRoutes(IEnumerable<Route> routes)
    {
        foreach (var route in routes.Where(route => route.Key != RouteKey.Connect))
        {
            var pattern = route.BackendPath.Pattern;
            var folded = Array.ConvertAll(pattern.Segments, segment => segment with { Text = CaseFolding.ToAscii(segment.Text) });
            _trie.Add(pattern with { Segments = folded }, route);
        }
    }

    /// <summary>A protected route whose handler a lenient backend could run for this request, or null.</summary>
    public Route? FindBypassed(CheckContext context, Route route, IsProtected isProtected)
    {
        var aliases = DistinctAliases(context.Request);
        var isConnect = route.Key == RouteKey.Connect;
        foreach (var view in ViewsOf(context, route))
        {
            var candidates = FindCandidates(view);
            var search = new BypassSearch(route, view, candidates, isProtected);
            var leavesPath = !isConnect && !StaysOnOwnPath(context, route, view, candidates);
            if (!isConnect && search.Find(context.Request.Method, leavesPath) is { } byPath)
            {
                return byPath;
            }

            foreach (var alias in aliases)
            {
                var leavesMethod = alias.IsOverride && !route.Key.Pattern.Takes(alias.Method);
                if (search.Find(alias.Method, leavesPath || leavesMethod) is { } byMethod)
                {
                    return byMethod;
                }
            }
        }

        return null;
    }

    /// <summary>The routes that match, whatever the case, the method and a trailing slash.</summary>
    public List<Route> FindCandidates(BackendView view) => _trie.Find(view.FoldedSegments());

    private static IReadOnlyList<BackendView> ViewsOf(CheckContext context, Route route) => route.BackendPath.IsRewritten
        ? BackendViews.Of(context.BackendPath)
        : BackendViews.Of(context.Path, context.BackendPath.EndsWith('/'));

    // Methods that no route key can name all match the same routes, so one of them is enough.
    private static MethodAlias[] DistinctAliases(Request request)
    {
        var aliases = MethodAliases.Of(request);
        if (aliases.Length <= 1)
        {
            return aliases;
        }

        return [.. aliases.DistinctBy(alias => RouteKey.Methods.Contains(alias.Method) ? alias : default)];
    }

    private static bool StaysOnOwnPath(CheckContext context, Route route, BackendView view, List<Route> candidates)
    {
        // The router has already accepted a literal trailing slash for this route.
        var own = route.BackendPath.Pattern;
        if (own.IsFull && context.BackendPath.EndsWith('/'))
        {
            view = view with { HasTrailingSlash = own.HasTrailingSlash };
        }

        return candidates.Contains(route) && view.MatchesExactly(own);
    }
}
