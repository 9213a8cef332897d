using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Rules;

namespace ExtAuthz.Core.NearMisses;

/// <summary>
/// Denies a request that a wide route would forward to a handler that a narrower route protects on the same backend.
/// The router is exact, but many backends ignore case and a trailing slash, serve HEAD as GET and honor method overrides.
/// </summary>
internal sealed class NearMissGuard
{
    private readonly Dictionary<string, BackendRoutes> _backends = [];
    private readonly HashSet<string> _backendsWithUnequalRoutes = [];
    private readonly PolicyDocument? _resourcePolicy;
    private readonly Route? _connect;
    private readonly PrefixNearMisses _prefixes;

    // The keys of the routes that a stage or a usage plan throttles by name.
    private readonly HashSet<string> _throttledRoutes;
    private readonly HashSet<Route> _routesReadByRules;

    public NearMissGuard(
        IReadOnlyList<Route> routes,
        IReadOnlyList<Stage> stages,
        IReadOnlyList<BasePathMapping> mappings,
        IReadOnlyList<ApiKey> apiKeys,
        PolicyDocument? resourcePolicy,
        IReadOnlyList<Rule> apiRules)
    {
        _routesReadByRules = [.. apiRules.Any(rule => rule.ReadsTheRoute) ? routes : routes.Where(IsReadByItsRules)];
        _prefixes = new PrefixNearMisses(stages, mappings);
        _resourcePolicy = resourcePolicy;
        _connect = routes.FirstOrDefault(route => route.Key == RouteKey.Connect);
        var plans = apiKeys.Select(key => key.Plan).DistinctBy(plan => plan.Name);
        _throttledRoutes =
        [
            .. stages.SelectMany(stage => stage.ThrottledRoutes),
            .. plans.SelectMany(plan => plan.RouteThrottles.Keys),
        ];
        foreach (var backend in routes.GroupBy(route => route.Backend))
        {
            var hasUnequalRoutes = HasUnequalRoutes(backend);
            if (hasUnequalRoutes)
            {
                _backendsWithUnequalRoutes.Add(backend.Key);
            }

            if (hasUnequalRoutes || resourcePolicy is not null || backend.Any(route => route.Authorizer is { MayGivePolicies: true }))
            {
                _backends[backend.Key] = new BackendRoutes(backend);
            }
        }
    }

    /// <summary>Runs before the authorizer.</summary>
    public Denial? Check(CheckContext context, Route route)
    {
        if (CheckHandshake(context, route) is { } denial)
        {
            return denial;
        }

        if (BackendViews.IsTooComplex(context.Path.Raw) && _backends.ContainsKey(route.Backend))
        {
            var detail = $"the path is ambiguous and has more than {BackendViews.MaxAmbiguousSegments} segments, too many to check";
            return new Denial(Reason.NearMiss, detail);
        }

        var hasUnequalRoutes = _backendsWithUnequalRoutes.Contains(route.Backend);
        return CheckPrefixes(context, route) ?? (hasUnequalRoutes ? CheckAccessSettings(context, route) : null);
    }

    /// <summary>Runs once the caller is known, and the policies have allowed the request as it is spelled.</summary>
    public Denial? CheckPolicies(CheckContext context, Route route)
    {
        if (_resourcePolicy is null && context.Identity?.Policy is null)
        {
            return null;
        }

        return new PolicyNearMisses(context, route, _resourcePolicy).Check(_backends[route.Backend]);
    }

    // The root does not count, since $connect listens there.
    private static bool HasLiteralPath(Route route) => route.Key.Variables.Length == 0 && route.Key.Pattern.Segments.Length > 0;

    private static bool IsReadByItsRules(Route route) =>
        route.Authorizer is { RulesReadTheRoute: true } || route.Access.Rules.Any(rule => rule.ReadsTheRoute);

    private bool HasUnequalRoutes(IEnumerable<Route> routes)
    {
        var firstFingerprint = routes.First().AccessFingerprint;
        return routes.Any(route => route.AccessFingerprint != firstFingerprint || IsUnlikeAnyOther(route));
    }

    private bool IsUnlikeAnyOther(Route route) =>
        _throttledRoutes.Contains(route.Key.Text) || _routesReadByRules.Contains(route) || route.Authorizer is { AnswersPerRoute: true };

    private Denial? CheckHandshake(CheckContext context, Route route)
    {
        var sharesBackendWithConnect = route != _connect && route.Backend == _connect?.Backend;
        if (!sharesBackendWithConnect || HasLiteralPath(route) || !context.Request.Headers.Lists("upgrade", "websocket"))
        {
            return null;
        }

        return new Denial(Reason.NearMiss, $"`{route.Key}` would forward this WebSocket handshake past `$connect`, to the same backend");
    }

    private Denial? CheckPrefixes(CheckContext context, Route route)
    {
        if (route.Integration is not LambdaIntegration || !_backends.TryGetValue(route.Backend, out var backend))
        {
            return null;
        }

        // A policy would be asked about the wrong stage and path.
        var hasPolicies = _resourcePolicy is not null || route.Authorizer is { MayGivePolicies: true };
        foreach (var remainder in _prefixes.FindRemainders(context, route))
        {
            if (hasPolicies || backend.FindCandidates(remainder).Exists(other => other != route && HasOtherAccessSettings(other, route)))
            {
                return new Denial(
                    Reason.NearMiss, $"the function of `{route.Key}` could take the start of this path for a stage or a base path");
            }
        }

        return null;
    }

    private Denial? CheckAccessSettings(CheckContext context, Route route)
    {
        var backend = _backends[route.Backend];
        if (backend.FindBypassed(context, route, (other, _, _) => HasOtherAccessSettings(other, route)) is not { } bypassed)
        {
            return null;
        }

        return new Denial(
            Reason.NearMiss,
            $"`{route.Key}` would forward this request to what `{bypassed.Key}` protects with other access settings on the same backend");
    }

    private bool HasOtherAccessSettings(Route other, Route route) =>
        (other.Protects && other.AccessFingerprint != route.AccessFingerprint) || IsUnlikeAnyOther(other);
}
