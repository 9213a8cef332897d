using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Security;

/// <summary>An entry of <c>authorizers</c>. <paramref name="Type"/> is <c>jwt</c>, <c>cognito</c>, <c>lambda</c> or <c>iam</c>.</summary>
internal sealed record Authorizer(string Name, string Type, Map Settings)
{
    public bool HasScopes => Type is "jwt" or "cognito";

    /// <summary>OpenAPI asks for every scope of a list, where API Gateway asks for any one.</summary>
    public bool NeedsEveryScope { get; init; }
}

/// <summary>Who may call a route.</summary>
internal sealed record Access(Authorizer? Authorizer, IReadOnlyList<string> Scopes, bool NeedsKey)
{
    public static Access Open { get; } = new(null, [], false);

    public bool IsOpen => Authorizer is null && !NeedsKey;

    public Access Enforceable(Element at)
    {
        if (Scopes.Count == 0 || Authorizer is { HasScopes: true })
        {
            return this with { Scopes = [.. Scopes.Distinct()] };
        }

        at.Note("scopes on a route with no JWT or Cognito authorizer are left out: API Gateway does not check them either");
        return this with { Scopes = [] };
    }
}
