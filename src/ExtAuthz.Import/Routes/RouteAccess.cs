using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Routes;

/// <summary>Who may call a route.</summary>
internal sealed record RouteAccess(Authorizer? Authorizer, IReadOnlyList<string> Scopes, bool ApiKeyRequired)
{
    public static RouteAccess Open { get; } = new(null, [], false);

    public bool IsOpen => Authorizer is null && !ApiKeyRequired;

    public bool SupportsScopes => Authorizer is { SupportsScopes: true };

    /// <summary>Removes duplicate scopes, and scopes that the authorizer cannot check.</summary>
    public RouteAccess WithEnforceableScopes(Element route)
    {
        if (Scopes.Count == 0 || SupportsScopes)
        {
            return this with { Scopes = [.. Scopes.Distinct()] };
        }

        route.AddNote("scopes on a route with no JWT or Cognito authorizer are left out: API Gateway does not check them either");
        return this with { Scopes = [] };
    }
}
