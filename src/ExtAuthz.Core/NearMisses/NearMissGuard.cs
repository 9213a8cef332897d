using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.NearMisses;

/// <summary>
/// Refuses a request that a wide route would carry to what a narrower route protects on the same backend.
/// The router is exact, but many backends ignore case and a final slash, serve HEAD as GET and honour method overrides.
/// </summary>
internal sealed class NearMissGuard
{
    private readonly Dictionary<string, PatternTrie<Route>> _backends = [];
    private readonly Route? _connect;

    // The keys of the routes that a stage or a usage plan throttles by name.
    private readonly HashSet<string> _throttled;

    public NearMissGuard(IReadOnlyList<Route> routes, IReadOnlyList<Stage> stages, IReadOnlyList<ApiKey> apiKeys)
    {
        _connect = routes.FirstOrDefault(route => route.Key == RouteKey.Connect);
        _throttled =
        [
            .. stages.SelectMany(stage => stage.ThrottledRoutes),
            .. apiKeys.SelectMany(key => key.Plan.RouteThrottles.Keys),
        ];

        // Where all routes have the same access settings there is nothing to get round.
        foreach (var backend in routes.GroupBy(route => route.Backend))
        {
            if (backend.Any(route => route.AccessFingerprint != backend.First().AccessFingerprint || _throttled.Contains(route.Key.Text)))
            {
                var trie = _backends[backend.Key] = new PatternTrie<Route>(StringComparer.OrdinalIgnoreCase);
                foreach (var route in backend.Where(route => route != _connect))
                {
                    var pattern = route.BackendPath.Pattern;
                    var folded = Array.ConvertAll(pattern.Segments, part => part with { Text = BackendView.Fold(part.Text) });
                    trie.Add(pattern with { Segments = folded }, route);
                }
            }
        }
    }

    public Denial? Check(CheckContext context, Route route)
    {
        if (route != _connect && route.Backend == _connect?.Backend && !NamesItsPath(route)
            && context.Request.Headers.Lists("upgrade", "websocket"))
        {
            return new Denial(Reason.NearMiss, $"`{route.Key}` would carry this WebSocket handshake past `$connect`, to the same backend");
        }

        return _backends.TryGetValue(route.Backend, out var trie) && Bypassed(context, route, trie) is { } other
            ? new Denial(
                Reason.NearMiss,
                $"`{route.Key}` would carry this request to what `{other.Key}` protects with other access settings on the same backend")
            : null;
    }

    // The root is not among them, since it is where $connect listens.
    private static bool NamesItsPath(Route route) => route.Key is { Variables: [], Pattern.Segments: [_, ..] };

    private static BackendView[] ViewsOf(CheckContext context, Route route) =>
        route.BackendPath.IsRewritten || context.Path.Raw.AsSpan().ContainsAny('%', ';') || context.Path.Raw.Contains("//")
            ? BackendView.AllOf(context.BackendPath)
            : [new BackendView(context.Path.Segments, context.Path.Raw.EndsWith('/'))];

    private Route? Bypassed(CheckContext context, Route route, PatternTrie<Route> trie)
    {
        var aliases = MethodAliases.Of(context.Request);
        var own = route.BackendPath.Pattern;
        foreach (var view in ViewsOf(context, route))
        {
            var candidates = trie.Find(view.Folded());

            // A final slash that was sent as such is one that the router has let pass.
            var slashWasAccepted = own.Kind == PatternKind.Full && context.BackendPath.EndsWith('/');
            var sent = slashWasAccepted ? view with { EndsInSlash = own.HasTrailingSlash } : view;
            var leavesPath = route != _connect && !(candidates.Contains(route) && sent.FitsToTheLetter(own));
            var bypassed = route == _connect ? null : Bypassed(route, context.Request.Method, leavesPath, view, candidates);
            for (var i = 0; bypassed is null && i < aliases?.Count; i++)
            {
                var (method, isOverride) = aliases[i];
                bypassed = Bypassed(route, method, leavesPath || (isOverride && !own.Takes(method)), view, candidates);
            }

            if (bypassed is not null)
            {
                return bypassed;
            }
        }

        return null;
    }

    // Where a backend would read a path or method that the route does not take at all, any other route counts, however wide.
    private Route? Bypassed(Route route, string method, bool leavesRoute, BackendView view, List<Route> candidates)
    {
        foreach (var other in candidates)
        {
            var pattern = other.BackendPath.Pattern;
            if (other != route && pattern.Takes(method) && (leavesRoute || IsNarrower(other, route, view)) && IsGuardedAgainst(other, route)
                && view.Fits(pattern, ignoreCase: true) && !IsShielded(other, route, method, view, candidates))
            {
                return other;
            }
        }

        return null;
    }

    private bool IsGuardedAgainst(Route other, Route route) =>
        (other.Protects && other.AccessFingerprint != route.AccessFingerprint) || _throttled.Contains(other.Key.Text);

    private static bool IsNarrower(Route route, Route than, BackendView view)
    {
        var (pattern, other) = (route.BackendPath.Pattern, than.BackendPath.Pattern);

        // The router puts a full match before a greedy one, but it never weighed two that meet only by a slash or a rewrite.
        var neverWeighed = (other.Kind == PatternKind.Full && view.NeedsSlash(pattern))
            || !route.BackendPath.IsLaidOutLike(than.BackendPath);
        return pattern.ComparePriority(other) < 0 || (neverWeighed && pattern.CompareFromTheLeft(other) < 0);
    }

    /// <summary>A harmless route that fits to the letter, and comes first, is where every backend would send the request.</summary>
    private bool IsShielded(Route guarded, Route route, string method, BackendView view, List<Route> candidates) =>
        candidates.Exists(other => other != route && !IsGuardedAgainst(other, route) && other.BackendPath.Pattern.Takes(method)
            && IsNarrower(other, guarded, view) && !IsNarrower(guarded, other, view) && view.FitsToTheLetter(other.BackendPath.Pattern));
}
