using System.Collections.Immutable;
using ExtAuthz.Core.ApiTypes;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Headers;
using ExtAuthz.Core.Rules;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Routing;

/// <summary>A route with the defaults applied.</summary>
internal sealed class Route
{
    public required RouteKey Key { get; init; }

    public required Position Position { get; init; }

    /// <summary>The API's type, or WebSocket for <c>$connect</c>.</summary>
    public required ApiType ApiType { get; init; }

    /// <summary>Null only where the file says <c>none</c>.</summary>
    public required AuthorizerConfig? Authorizer { get; init; }

    public required ImmutableArray<string> Scopes { get; init; }

    /// <summary>The authorizer's rules, then the route's own.</summary>
    public required ImmutableArray<Rule> Rules { get; init; }

    public required ImmutableArray<string> GrantInvoke { get; init; }

    public required bool ApiKeyRequired { get; init; }

    public required Throttle? Throttle { get; init; }

    public required Integration? Integration { get; init; }

    public required BackendPath BackendPath { get; init; }

    public required ImmutableArray<HeaderMapping> Headers { get; init; }

    public required bool UsesUserInfo { get; init; }

    /// <summary>Routes that share this share a backend.</summary>
    public string Backend => Integration?.Backend ?? "";

    /// <summary>Whether a request that got round this route would get round anything.</summary>
    public bool Protects => Authorizer is not null || Rules.Length > 0 || ApiKeyRequired || Throttle is not null;

    /// <summary>Equal for routes with the same access settings.</summary>
    public string Access => field ??= Fingerprint.Of(
        Authorizer?.Name,
        Fingerprint.OfSet(Scopes),
        Fingerprint.OfSet(Rules.Select(rule => rule.Fingerprint + PlacesOfVariables(rule))),
        Fingerprint.OfSet(GrantInvoke),
        ApiKeyRequired.ToString(),
        Throttle?.ToString());

    // One rule on `{org}` guards different things in `/{org}/{proxy+}` and in `/orgs/{org}`.
    private string PlacesOfVariables(Rule rule) => string.Concat(
        rule.Variables.Where(each => each.Origin == Origin.PathParameter).Select(each => $"@{BackendPath.PlaceOf(each.Name)}"));
}
