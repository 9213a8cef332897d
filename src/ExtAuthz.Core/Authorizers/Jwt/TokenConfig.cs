using ExtAuthz.Core.Authorizers.Keys;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>A <c>jwt</c> or <c>cognito</c> authorizer.</summary>
internal sealed class TokenConfig(Section section, string type, Trust trust, IssuerConfig[] issuers)
    : AuthorizerConfig(
        section,
        type,
        [Origin.Claim, Origin.Token, Origin.UserInfo],
        [trust.Fingerprint, .. issuers.Select(issuer => issuer.Keys?.Fingerprint)])
{
    public IssuerConfig[] Issuers { get; } = issuers;

    public Trust Trust { get; } = trust;

    public bool IsUserPool => Type == "cognito";

    /// <summary>Null only for a user pool that takes any of its clients.</summary>
    public required string[]? Audiences { get; init; }

    public required string? TokenUse { get; init; }

    public required Variable Source { get; init; }

    public required string[] Algorithms { get; init; }

    public required TimeSpan ClockSkew { get; init; }

    public required Uri? UserInfoUrl { get; init; }

    public required bool CanFindUserInfo { get; init; }

    public override TimeSpan LongestWait => FetchedKeys.Timeout;
}

/// <param name="Name">The exact value of <c>iss</c>.</param>
/// <param name="Keys">Null only in a config that is not complete.</param>
/// <param name="DiscoveryUrl">Null when the issuer is no URL that may be called.</param>
internal sealed record IssuerConfig(string Name, KeyLocation? Keys, Uri? DiscoveryUrl)
{
    public bool IsCognito { get; } =
        SettingValues.TryParseUrl(Name)?.Host.Split('.') is ["cognito-idp" or "issuer-cognito-idp", _, "amazonaws", ..];
}
