using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>One issuer of a <c>jwt</c> or <c>cognito</c> authorizer.</summary>
/// <param name="Name">The exact value of <c>iss</c>.</param>
/// <param name="Keys">Null only in an incomplete config.</param>
/// <param name="DiscoveryUrl">Null if the issuer is not a URL that may be called.</param>
internal sealed record IssuerConfig(string Name, KeyLocation? Keys, Uri? DiscoveryUrl)
{
    public bool IsCognito { get; } = HasCognitoHost(Name);

    private static bool HasCognitoHost(string issuer)
    {
        var labels = SettingValues.TryParseUrl(issuer)?.Host.Split('.') ?? [];
        return labels.Length >= 3 && CognitoReader.IssuerHostPrefixes.Contains(labels[0]) && labels[2] == "amazonaws";
    }
}
