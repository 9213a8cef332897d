using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Apis;

internal sealed class Stage(
    string name,
    Position position,
    IReadOnlyDictionary<string, string> variables,
    Throttle? throttle,
    IReadOnlyDictionary<string, Throttle> routeThrottles)
{
    public const string DefaultName = "$default";

    public string Name { get; } = name;

    public Position Position { get; } = position;

    public IReadOnlyDictionary<string, string> Variables { get; } = variables;

    /// <summary>The variables with an empty or mistyped placeholder, each with its warning. A rule that reads one fails.</summary>
    public IReadOnlyDictionary<string, Diagnostic> UnfilledVariables { get; init; } = new Dictionary<string, Diagnostic>();

    /// <summary>The part of a request's path before the route's path.</summary>
    public string Prefix { get; } = name == DefaultName ? "" : "/" + name;

    /// <summary>A function sees the variables, so its cached answers do not outlive them.</summary>
    public string CacheKey { get; } =
        Fingerprint.Of(name, Fingerprint.OfSet(variables.Select(pair => Fingerprint.Of(pair.Key, pair.Value))));

    /// <summary>The keys of the routes that have a throttle of their own here.</summary>
    public IEnumerable<string> ThrottledRoutes => routeThrottles.Keys;

    /// <summary>The stage's throttle for that route, else the route's own, else the stage's default.</summary>
    public Throttle? ThrottleFor(RouteKey route, Throttle? routeThrottle) =>
        routeThrottles.GetValueOrDefault(route.Text) ?? routeThrottle ?? throttle;
}
