using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>One issuer of a <c>jwt</c> or <c>cognito</c> authorizer.</summary>
/// <param name="Name">The exact value of <c>iss</c>.</param>
/// <param name="Keys">Null only in a config that is not complete.</param>
/// <param name="DiscoveryUrl">Null when the issuer is no URL that may be called.</param>
internal sealed record IssuerConfig(string Name, KeyLocation? Keys, Uri? DiscoveryUrl)
{
    public bool IsCognito { get; } =
        SettingValues.TryParseUrl(Name)?.Host.Split('.') is ["cognito-idp" or "issuer-cognito-idp", _, "amazonaws", ..];
}
