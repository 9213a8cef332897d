using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers;

/// <summary>An authorizer's answer: a verified caller, or a denial. The pipeline denies a result that has neither.</summary>
internal readonly struct AuthorizerResult
{
    public AuthorizerResult(Identity identity) => Identity = identity;

    public AuthorizerResult(Denial denial) => Denial = denial;

    public Identity? Identity { get; }

    public Denial? Denial { get; }

    /// <summary>Null when no cache was asked.</summary>
    public bool? CacheHit { get; init; }
}

/// <summary>The caller's attributes from the issuer's userInfo endpoint, or why there are none.</summary>
internal readonly record struct UserInfoResult(Value Attributes, Denial? Denial)
{
    public static UserInfoResult Denied(Denial denial) => new(default, denial);
}
