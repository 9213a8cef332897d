using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Configuration;

/// <summary>Warns where a config itself offers a second, weaker way to a backend's path.</summary>
internal static class BypassWarnings
{
    // Each is compared with every protected route.
    private const int MaxOpenRoutes = 200;

    public static IEnumerable<Diagnostic> Find(ApiConfig config) => config.Routes
        .GroupBy(route => route.Backend)
        .SelectMany(backend => OpenWideRoutes([.. backend]).Concat(Aliases(backend)).Concat(Connect([.. backend])))
        .Concat(Stages(config));

    private static IEnumerable<Diagnostic> OpenWideRoutes(List<Route> routes) =>
        from open in routes.Where(route => route.Access.IsOpen && IsWide(route)).Take(MaxOpenRoutes)
        let other = routes.Find(route => !route.Access.IsOpen && Overlap(open.BackendPath.Pattern, route.BackendPath.Pattern))
        where other is not null
        select Diagnostic.Warning(
            open.Position,
            $"the open route `{open.Key}` is wide, and shares its backend with protected routes such as `{other.Key}`",
            "all that it takes is public, so narrow it, protect it or give it a backend of its own");

    private static IEnumerable<Diagnostic> Aliases(IEnumerable<Route> routes) =>
        from same in routes.Where(route => route.Key != RouteKey.Connect)
            .GroupBy(route => route.BackendPath.Pattern.Method + route.BackendPath.Pattern.Shape, StringComparer.OrdinalIgnoreCase)
        let first = same.First()
        from other in same.Where(route => route.AccessFingerprint != first.AccessFingerprint).Take(1)
        select Diagnostic.Warning(
            other.Position,
            $"`{other.Key}` and `{first.Key}` reach the same backend path with different access settings",
            "a caller can take the weaker way, so make sure that both are meant");

    private static IEnumerable<Diagnostic> Connect(List<Route> routes) =>
        from connect in routes.Where(route => route.Key == RouteKey.Connect)
        from other in routes.Where(route => route.Protects && route.AccessFingerprint != connect.AccessFingerprint && route.Key.Pattern.Takes("GET")
            && Overlap(connect.BackendPath.Pattern, route.BackendPath.Pattern)).Take(1)
        select Diagnostic.Warning(
            connect.Position,
            $"`$connect` reaches a backend path that `{other.Key}` protects with other access settings, "
                + "and any client can add an upgrade header",
            "give both the same settings, or give `$connect` a backend or `path` of its own");

    private static IEnumerable<Diagnostic> Stages(ApiConfig config)
    {
        if (config.Stages is not [var first, var second, ..])
        {
            yield break;
        }

        var rules = config.Routes.SelectMany(route => route.Access.AuthorizerRules.Concat(route.Access.Rules)).Concat(config.Api.Require);
        var difference =
            config.Routes.Any(route => config.Stages.Any(stage => stage.ThrottleFor(route.Key, route.Access.Throttle) != first.ThrottleFor(route.Key, route.Access.Throttle))) ? "throttles"
            : rules.Any(rule => rule.Variables.Any(variable => variable.Origin == VariableOrigin.Stage)) ? "rules"
            : config.ApiKeys.Any(key => key.Plan.Stages?.Length < config.Stages.Count) ? "usage plans"
            : config.Api.ResourcePolicy is not null
                || config.Routes.Any(route => route.Authorizer is { MayGivePolicies: true })
                ? "policies and functions"
            : null;
        if (difference is not null)
        {
            yield return Diagnostic.Warning(
                second.Position,
                $"the stages {SafeText.QuoteAll(config.Stages.Select(stage => stage.Name))} reach the same backend paths, "
                    + $"but {difference} tell them apart",
                "a caller can take the weakest stage, "
                    + "so run one stage per backend or map `$context.stage` to a header that the backend checks");
        }
    }

    private static bool IsWide(Route route) =>
        route.Key.Pattern is { Method: PathPattern.Any } or { Kind: not PatternKind.Full } || route.Key.Variables.Length > 0;

    /// <summary>Whether some path fits both, and some method too.</summary>
    private static bool Overlap(PathPattern a, PathPattern b) =>
        (a.Takes(b.Method) || b.Takes(a.Method)) && Reaches(a, b) && Reaches(b, a)
        && a.Segments.Zip(b.Segments).All(pair => pair.First.Kind != SegmentKind.Literal || pair.Second.Kind != SegmentKind.Literal
            || pair.First.Text.Equals(pair.Second.Text, StringComparison.OrdinalIgnoreCase));

    private static bool Reaches(PathPattern pattern, PathPattern other) =>
        pattern.Kind != PatternKind.Full || pattern.Segments.Length >= other.Segments.Length;
}
