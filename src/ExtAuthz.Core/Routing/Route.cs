using System.Collections.Immutable;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Headers;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Routing;

/// <summary>A route with the defaults applied.</summary>
internal sealed class Route
{
    public Route(RouteKey key, AccessSettings access, BackendPath backendPath, TextPool texts)
    {
        Key = key;
        Access = access;
        BackendPath = backendPath;
        Protects = access.Protects;
        AccessFingerprint = texts.Share(Fingerprint.Of(access.ComputeFingerprint(), PlacesOfPathVariables()));
    }

    public RouteKey Key { get; }

    public AccessSettings Access { get; }

    public BackendPath BackendPath { get; }

    public required Position Position { get; init; }

    public required Integration? Integration { get; init; }

    public required ImmutableArray<HeaderMapping> Headers { get; init; }

    public required bool UsesUserInfo { get; init; }

    public AuthorizerConfig? Authorizer => Access.Authorizer;

    /// <summary>Routes that share this share a backend.</summary>
    public string Backend => field ??= Integration?.BackendOf(Key) ?? "";

    /// <summary>Computed once, since the near-miss guard reads it during checks.</summary>
    public bool Protects { get; }

    /// <summary>Equal for routes that guard their backend in the same way.</summary>
    public string AccessFingerprint { get; }

    // One rule on `{org}` guards different things in `/{org}/{proxy+}` and in `/orgs/{org}`.
    private string PlacesOfPathVariables() => Fingerprint.OfSet(Key.Variables
        .Where(variable => IsReadByRule(variable.Name))
        .Select(variable => $"{variable.Name}@{BackendPath.PlaceOf(variable.Name)}"));

    private bool IsReadByRule(string pathVariable)
    {
        var ownVariables = Access.Rules.SelectMany(rule => rule.Variables);
        return Authorizer?.RulePathVariables.Contains(pathVariable) == true
            || ownVariables.Any(variable => variable.Origin == VariableOrigin.PathParameter && variable.Name == pathVariable);
    }
}
