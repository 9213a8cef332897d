using System.Collections.Immutable;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Rules;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Routing;

/// <summary>
/// Every setting of a route that decides who may call it. The near-miss guard and the bypass warnings know routes only by this,
/// so a new setting needs its property and its line in <see cref="Parts"/>. A test fails if the line is missing.
/// </summary>
internal sealed record AccessSettings
{
    /// <summary>Null only where the file says <c>none</c>.</summary>
    public required AuthorizerConfig? Authorizer { get; init; }

    public required NameList Scopes { get; init; }

    /// <summary>The route's own rules. Those of its authorizer run first.</summary>
    public required ImmutableArray<Rule> Rules { get; init; }

    public required NameList GrantInvoke { get; init; }

    public required bool ApiKeyRequired { get; init; }

    public required Throttle? Throttle { get; init; }

    public ImmutableArray<Rule> AuthorizerRules => Authorizer?.Require ?? [];

    /// <summary>True if the route has any access setting that a request could bypass.</summary>
    public bool Protects => Parts().Any(part => part.Value is not null);

    /// <summary>True if anyone may call the route, though perhaps not as often as they like.</summary>
    public bool IsOpen => Parts().All(part => part.Value is null || !part.LimitsWho);

    /// <summary>Equal for equal settings.</summary>
    public string ComputeFingerprint() => Fingerprint.Of(Parts().Select(part => part.Value));

    // A value is null where the setting is not used.
    private (string? Value, bool LimitsWho)[] Parts() =>
    [
        (Authorizer?.Name, LimitsWho: true),
        (Scopes.Fingerprint, LimitsWho: true),
        (Rules.IsEmpty ? null : Fingerprint.OfSet(Rules.Select(rule => rule.Fingerprint)), LimitsWho: true),
        (GrantInvoke.Fingerprint, LimitsWho: true),
        (ApiKeyRequired ? "required" : null, LimitsWho: true),
        (Throttle?.ToString(), LimitsWho: false),
    ];
}
