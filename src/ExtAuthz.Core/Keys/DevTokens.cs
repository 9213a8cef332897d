namespace ExtAuthz.Core.Keys;

/// <summary>
/// How a token of <c>extauthz token</c> is recognized. It is verified only with the dev key, never with an issuer's keys.
/// So a gateway that was not given the dev key denies it, even if a <c>jwksFile</c> or an issuer lists that key.
/// </summary>
internal static class DevTokens
{
    public const string KeyId = "extauthz-dev";

    public const string Algorithm = "ES256";
}
