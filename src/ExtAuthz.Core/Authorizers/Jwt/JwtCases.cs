using System.Text.Json;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Decides test cases: their claims stand for a token with a good signature, and pass through every other check.</summary>
internal static class JwtCases
{
    public static AuthorizerResult Authorize(JwtConfig config, CaseCredentials credentials, CheckContext context)
    {
        if (credentials.Claims is not { } given)
        {
            return new AuthorizerResult(new Denial(Reason.MissingIdentity, "the case has no `claims`"));
        }

        var claims = JsonText.Build(json => WriteWithUsualClaims(json, config, given, context));
        if (JwtClaimChecks.FindIssuer(config, claims, out var issuer) is { } wrongIssuer)
        {
            return new AuthorizerResult(wrongIssuer);
        }

        if (JwtClaimChecks.Identify(config, issuer!, claims, out var identity) is { } wrongClaim)
        {
            return new AuthorizerResult(wrongClaim);
        }

        return JwtClaimChecks.Admit(config, identity!, context);
    }

    // A case names only the claims that it is about. Those that every good token has are filled in.
    private static void WriteWithUsualClaims(Utf8JsonWriter json, JwtConfig config, JsonElement given, CheckContext context)
    {
        json.WriteStartObject();
        foreach (var claim in given.EnumerateObject())
        {
            claim.WriteTo(json);
        }

        var issuer = config.Issuers[0];
        var usualUse = config.IsUserPool ? "access" : null;
        WriteUnlessGiven("iss", issuer.Name);
        WriteUnlessGiven("aud", IsGiven("client_id") ? null : config.Audiences?[0]);
        WriteUnlessGiven("token_use", JwtClaimChecks.ExpectedUse(config, issuer, context) ?? usualUse);
        if (!IsGiven("exp"))
        {
            json.WriteNumber("exp", context.Now.AddHours(1).ToUnixTimeSeconds());
        }

        json.WriteEndObject();

        bool IsGiven(string name) => given.TryGetProperty(name, out _);

        void WriteUnlessGiven(string name, string? value)
        {
            if (value is not null && !IsGiven(name))
            {
                json.WriteString(name, value);
            }
        }
    }
}
