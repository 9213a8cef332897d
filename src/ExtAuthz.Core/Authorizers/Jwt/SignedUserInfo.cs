using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Verifies a userInfo response that is a signed JWT (OpenID Connect Core, section 5.3.2).</summary>
internal sealed class SignedUserInfo(JwtConfig config, IReadOnlyDictionary<string, IKeySource> keysByIssuer, TimeProvider clock)
{
    // The response was signed a moment ago, so with no leeway its `iat` would fail whenever the issuer's clock is ahead.
    private static readonly TimeSpan MinClockSkew = TimeSpan.FromSeconds(60);

    // Where RFC 9068, Keycloak and Auth0, Okta and Entra ID name the client in an access token.
    private static readonly string[] ClientClaims = ["client_id", "azp", "cid", "appid"];

    /// <summary>Some issuers send the wrong content type, so the body counts too: in base64, <c>{"</c> starts with <c>ey</c>.</summary>
    public static bool IsSigned(Fetched response) =>
        response.ContentType == "application/jwt" || response.Body.AsSpan().StartsWith("ey"u8);

    /// <summary>Returns the attributes. The caller still has to check their <c>sub</c>.</summary>
    /// <exception cref="FetchException">The response is not signed by the token's issuer for the token's client.</exception>
    public async Task<JsonElement> VerifyAsync(byte[] body, JwtIdentity identity)
    {
        var jwt = JwtParser.Parse(body.AsSpan(Ascii.Trim(body)), out var problem) ?? throw new FetchException($"its JWT {problem}");
        ThrowIfDenied(JwtSignatureChecks.CheckAlgorithm(jwt, config.Algorithms));

        var keySource = keysByIssuer[identity.Issuer.Name];
        if (JwtSignatureChecks.NeedsRefetch(jwt, keySource))
        {
            await keySource.RefetchAsync();
        }

        ThrowIfDenied(JwtSignatureChecks.CheckSignature(jwt, keySource, out _));
        CheckIssuer(jwt.Claims, identity);
        CheckAudience(jwt.Claims, identity);
        CheckLifetime(jwt.Claims);
        return jwt.Claims;
    }

    // The fault is the issuer's, so it must not become a 401 that makes the client drop a good token.
    private static void ThrowIfDenied(Denial? denial)
    {
        if (denial is not null)
        {
            throw new FetchException($"its JWT is not valid ({denial.Detail})");
        }
    }

    private static void CheckIssuer(JsonElement claims, JwtIdentity identity)
    {
        if (new Value(claims)["iss"].Text is { } issuer && issuer != identity.Issuer.Name)
        {
            throw new FetchException($"the `iss` of its JWT, {SafeText.Quote(issuer)}, is not the token's");
        }
    }

    // The response's audience is the client, not the API. It can be checked only if the token names its client.
    private void CheckAudience(JsonElement claims, JwtIdentity identity)
    {
        string[] clients = [.. ClientClaims.Select(name => identity.TokenClaims[name].Scalar).OfType<string>()];
        if (clients.Length == 0 || !claims.TryGetProperty("aud", out var audience))
        {
            return;
        }

        if (!AudienceCheck.NamesAny(audience, [.. clients, .. config.Audiences ?? []]))
        {
            throw new FetchException("the `aud` of its JWT is neither the token's client nor a configured audience");
        }
    }

    private void CheckLifetime(JsonElement claims)
    {
        var lifetime = TokenLifetime.Read(claims) ?? throw new FetchException("the `exp`, `nbf` or `iat` of its JWT is not a number");
        var clockSkew = config.ClockSkew > MinClockSkew ? config.ClockSkew : MinClockSkew;
        ThrowIfDenied(lifetime.Check(clock.GetUtcNow(), clockSkew));
    }
}
