using System.Text.Json.Nodes;
using ExtAuthz.Core.Apis;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>The claims that make a token of <c>extauthz token</c> fit an authorizer.</summary>
internal static class DevTokenClaims
{
    public static JsonObject For(JwtConfig config, DevTokenRequest request)
    {
        var issuer = config.Issuers[0];
        var claims = new JsonObject { ["iss"] = issuer.Name };
        var audience = config.Audiences?[0] ?? request.Subject;
        if (!config.IsUserPool && !issuer.IsCognito && config.TokenUse is null)
        {
            claims["aud"] = audience;
            return claims;
        }

        // Cognito names the client and the user differently in its two kinds of token.
        var use = request.TokenUse ?? config.TokenUse ?? UsualUse(request);
        claims["token_use"] = use;
        claims[use == "id" ? "aud" : "client_id"] = audience;
        claims[use == "id" ? "cognito:username" : "username"] = request.Subject;
        return claims;
    }

    // A REST API takes access tokens on routes with scopes, and ID tokens on others.
    private static string UsualUse(DevTokenRequest request) => request is { ApiType: ApiType.Rest, HasScopes: false } ? "id" : "access";
}
