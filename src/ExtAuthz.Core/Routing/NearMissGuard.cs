using ExtAuthz.Core.Decisions;

namespace ExtAuthz.Core.Routing;

/// <summary>
/// Refuses a request that a wide route would carry to what a narrower route protects on the same backend.
/// The router is exact, but many backends ignore case and a final slash, serve HEAD as GET and honour method overrides.
/// </summary>
internal sealed class NearMissGuard
{
    private readonly Dictionary<string, PatternTrie<Route>> _backends = [];
    private readonly Route? _connect;

    public NearMissGuard(IReadOnlyList<Route> routes)
    {
        _connect = routes.FirstOrDefault(route => route.Key == RouteKey.Connect);
        foreach (var backend in routes.Where(route => route != _connect).GroupBy(route => route.Backend))
        {
            // Where all routes have the same access settings there is nothing to get round.
            if (backend.Any(route => route.Access != backend.First().Access))
            {
                var trie = _backends[backend.Key] = new PatternTrie<Route>(StringComparer.OrdinalIgnoreCase);
                foreach (var route in backend)
                {
                    var pattern = route.BackendPath.Pattern;
                    trie.Add(pattern with { Segments = [.. pattern.Segments.Select(part => part with { Text = BackendView.Fold(part.Text) })] }, route);
                }
            }
        }
    }

    public Refusal? Check(Check check, Route route)
    {
        if (route == _connect)
        {
            return null;
        }

        if (route.Backend == _connect?.Backend && !NamesItsPath(route) && check.Request.Headers.Lists("upgrade", "websocket"))
        {
            return new Refusal(Reason.NearMiss, $"`{route.Key}` would carry this WebSocket handshake past `$connect`, to the same backend");
        }

        if (!_backends.TryGetValue(route.Backend, out var trie))
        {
            return null;
        }

        var aliases = MethodAliases(check);
        foreach (var view in ViewsOf(check, route))
        {
            var candidates = trie.Find(view.Folded());
            var bypassed = Bypassed(route, check.Request.Method, isOverride: false, view, candidates);
            for (var i = 0; bypassed is null && i < aliases?.Count; i++)
            {
                bypassed = Bypassed(route, aliases[i].Method, aliases[i].IsOverride, view, candidates);
            }

            if (bypassed is not null)
            {
                return new Refusal(
                    Reason.NearMiss,
                    $"`{route.Key}` would carry this request to what `{bypassed.Key}` protects with other access settings on the same backend");
            }
        }

        return null;
    }

    private static bool NamesItsPath(Route route) => route.Key != RouteKey.Default && route.Key.Variables.Length == 0;

    private static BackendView[] ViewsOf(Check check, Route route) =>
        route.BackendPath.IsRewritten || check.Path.Raw.AsSpan().ContainsAny('%', ';') || check.Path.Raw.Contains("//")
            ? BackendView.AllOf(check.BackendPath)
            : [new BackendView(check.Path.Segments, check.Path.Raw.EndsWith('/'))];

    /// <summary>The other methods for which a backend may take this request. Null for most requests.</summary>
    private static List<(string Method, bool IsOverride)>? MethodAliases(Check check)
    {
        HashSet<string>? overrides = null;
        foreach (ref readonly var line in check.Request.Headers.Lines)
        {
            if (line.Name is ['x', _, 'h' or 'm', ..] && line.Name.Replace('_', '-') is "x-http-method-override" or "x-http-method" or "x-method-override")
            {
                (overrides ??= []).UnionWith(line.Text.ToUpperInvariant().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
            }
        }

        var aliases = overrides?.Select(method => (method, true)).ToList();
        if (check.Request.Method == "HEAD" || overrides?.Contains("HEAD") == true)
        {
            (aliases ??= []).Add(("GET", check.Request.Method != "HEAD"));
        }

        return aliases;
    }

    private static Route? Bypassed(Route route, string method, bool isOverride, BackendView view, List<Route> candidates)
    {
        // An override to a method that the route does not take leaves the route altogether, so any other route counts.
        var own = route.BackendPath.Pattern;
        var leavesRoute = isOverride && !own.Takes(method);
        foreach (var other in candidates)
        {
            var pattern = other.BackendPath.Pattern;
            if (other != route && pattern.Takes(method) && (leavesRoute || IsNarrower(pattern, own, view)) && IsGuardedAgainst(other, route)
                && view.Fits(pattern, ignoreCase: true) && !IsShielded(pattern, route, method, view, candidates))
            {
                return other;
            }
        }

        return null;
    }

    private static bool IsGuardedAgainst(Route other, Route route) => other.Protects && other.Access != route.Access;

    private static bool IsNarrower(PathPattern pattern, PathPattern own, BackendView view) => own.Kind switch
    {
        PatternKind.Full when view.NeedsSlash(pattern) => pattern.CompareFromTheLeft(own) < 0,

        // A $default under a base path is as narrow as a greedy route there.
        not PatternKind.Full when pattern.Kind == PatternKind.Default => pattern.Segments.Length > own.Segments.Length,
        _ => pattern.ComparePriority(own) < 0,
    };

    /// <summary>A harmless route that fits to the letter, and comes first, is where every backend would send the request.</summary>
    private static bool IsShielded(PathPattern guarded, Route route, string method, BackendView view, List<Route> candidates) =>
        candidates.Exists(other => other.BackendPath.Pattern is var pattern && other != route && !IsGuardedAgainst(other, route)
            && pattern.Takes(method) && IsNarrower(pattern, guarded, view) && !IsNarrower(guarded, pattern, view) && view.Fits(pattern, ignoreCase: false)
            && (pattern.Kind == PatternKind.Full ? !view.EndsInSlash || view.Segments.Length == 0 : !view.NeedsSlash(pattern)));
}
