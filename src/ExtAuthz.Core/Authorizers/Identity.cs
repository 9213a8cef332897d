using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Headers;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Authorizers;

/// <summary>A verified caller. It may be cached, so it holds nothing of one request, and no verdict.</summary>
internal abstract class Identity(string? principal)
{
    public string? Principal { get; } = principal;

    public string? PrincipalHeader { get; } = principal is null ? null : HeaderValues.Encode(principal);

    public string? ScopesHeader { get; protected init; }

    /// <summary>A token's claims, or a function's context.</summary>
    public Value Claims { get; init; }

    public PolicyDocument? Policy { get; init; }

    /// <summary>Only a caller who signed has one.</summary>
    public virtual string? Arn => null;
}
