using System.Text.Json;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Authorizes a test case. Its claims count as a correctly signed token, and go through every other check.</summary>
internal static class JwtCases
{
    public static AuthorizerResult Authorize(JwtConfig config, CaseCredentials credentials, CheckContext context)
    {
        if (credentials.Claims is not { } given)
        {
            return new AuthorizerResult(new Denial(Reason.MissingIdentity, "the case has no `claims`"));
        }

        var claims = JsonText.Build(json => WriteWithDefaults(json, config, given, context));
        if (JwtClaimChecks.FindIssuer(config, claims) is not { } issuer)
        {
            return new AuthorizerResult(JwtClaimChecks.WrongIssuer(config, claims));
        }

        var result = JwtClaimChecks.CreateIdentity(config, issuer, claims);
        return result.Identity is JwtIdentity identity ? JwtClaimChecks.CheckForRequest(config, identity, context) : result;
    }

    // A case lists only the claims that it tests. The claims that every valid token needs are filled in.
    private static void WriteWithDefaults(Utf8JsonWriter json, JwtConfig config, JsonElement given, CheckContext context)
    {
        json.WriteStartObject();
        foreach (var claim in given.EnumerateObject())
        {
            claim.WriteTo(json);
        }

        var issuer = config.Issuers[0];
        if (!Has(given, "iss"))
        {
            json.WriteString("iss", issuer.Name);
        }

        if (!Has(given, "aud") && !Has(given, "client_id") && config.Audiences is { } audiences)
        {
            json.WriteString("aud", audiences[0]);
        }

        var requiredUse = TokenUseCheck.RequiredUse(config, issuer, context);
        if (!Has(given, "token_use") && (requiredUse is not null || config.IsUserPool))
        {
            json.WriteString("token_use", requiredUse ?? "access");
        }

        if (!Has(given, "exp"))
        {
            json.WriteNumber("exp", context.Now.AddHours(1).ToUnixTimeSeconds());
        }

        json.WriteEndObject();
    }

    private static bool Has(JsonElement claims, string name) => claims.TryGetProperty(name, out _);
}
