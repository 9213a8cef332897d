using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Context;

/// <summary>A verified caller. It may be cached, so it holds nothing of one request, and no verdict of ours.</summary>
internal abstract class Identity(string? principal, string[] scopes)
{
    public string? Principal { get; } = principal;

    public string[] Scopes { get; } = scopes;

    // Both headers are encoded once, since a cached identity serves many checks.
    public string? PrincipalHeader { get; } = principal is null ? null : HeaderValues.Encode(principal);

    public string? ScopesHeader { get; } = scopes.Length == 0 ? null : string.Join(' ', scopes.Select(EncodeScope));

    public Value TokenClaims { get; protected init; }

    /// <summary>The <c>context</c> of a function's answer.</summary>
    public Value FunctionContext { get; protected init; }

    /// <summary>What a rule's <c>claim</c> reads.</summary>
    public Value Claims => TokenClaims.IsMissing ? FunctionContext : TokenClaims;

    /// <summary>The caller's own IAM policy, which is evaluated for each request.</summary>
    public PolicyDocument? Policy { get; init; }

    /// <summary>Set for a caller who signed with AWS credentials.</summary>
    public AwsSigner? Signer { get; protected init; }

    /// <summary>When the caller's credential expires, in seconds since 1970. Infinity if it does not say.</summary>
    public virtual double ExpiresAt => double.PositiveInfinity;

    /// <summary>An API key that the authorizer supplied.</summary>
    public string? UsageIdentifierKey { get; init; }

    /// <summary>True if the authorizer also decides access, by a yes or by <see cref="Policy"/>, and not only who is calling.</summary>
    public virtual bool AuthorizerDecidesAccess => false;

    /// <summary>What API Gateway would put at <c>requestContext.authorizer</c>.</summary>
    public abstract Value AuthorizerContext(ApiType apiType, bool routeHasScopes);

    // A space inside one scope must not make it two.
    private static string EncodeScope(string scope) => HeaderValues.Encode(scope).Replace(" ", "%20");
}
