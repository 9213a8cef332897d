using System.Text.Json;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Checks the claims of a real token, or of a test case.</summary>
internal static class JwtClaimChecks
{
    public static IssuerConfig? FindIssuer(JwtConfig config, JsonElement claims)
    {
        var name = claims.String("iss");
        return Array.Find(config.Issuers, issuer => issuer.Name == name);
    }

    public static Denial WrongIssuer(JwtConfig config, JsonElement claims)
    {
        var found = claims.String("iss");
        var expected = Array.ConvertAll(config.Issuers, issuer => issuer.Name);
        var detail = $"expected the issuer {ClaimText.Alternatives(expected)}; the token has {ClaimText.QuoteOrNone(found)}";
        return new Denial(Reason.WrongIssuer, detail + TrailingSlashHint(expected, found));
    }

    /// <summary>Runs the checks that depend on the config alone, so the identity can be cached.</summary>
    public static AuthorizerResult CreateIdentity(JwtConfig config, IssuerConfig issuer, JsonElement claims, bool isDevToken = false)
    {
        if (TokenLifetime.Read(claims) is not { HasExpiry: true } lifetime)
        {
            const string Detail = "the token has no `exp`, or its `exp`, `nbf` or `iat` is not a number of seconds";
            return new AuthorizerResult(new Denial(Reason.MalformedToken, Detail));
        }

        if (config.Audiences is { } audiences && AudienceCheck.Check(claims, audiences) is { } wrongAudience)
        {
            return new AuthorizerResult(wrongAudience);
        }

        var identity = new JwtIdentity(claims, lifetime, issuer) { IsFromUserPool = config.IsUserPool, IsDevToken = isDevToken };
        return new AuthorizerResult(identity);
    }

    /// <summary>Runs the checks that depend on the time or the route. A cached identity goes through them too.</summary>
    public static AuthorizerResult CheckForRequest(JwtConfig config, JwtIdentity identity, CheckContext context)
    {
        var denial = identity.Lifetime.Check(context.Now, config.ClockSkew) ?? TokenUseCheck.Check(config, identity, context);
        if (denial is not null)
        {
            return new AuthorizerResult(denial);
        }

        if (context.Explanation is { } explanation)
        {
            Explain(explanation, config, identity, context.Now);
        }

        return new AuthorizerResult(identity);
    }

    private static string TrailingSlashHint(string[] expected, string? found)
    {
        if (expected.Contains(found + "/"))
        {
            return "; the configured one has a final `/` and the token's does not";
        }

        if (Array.Exists(expected, issuer => issuer + "/" == found))
        {
            return "; the token's issuer has a final `/` and the configured one does not";
        }

        return "";
    }

    private static void Explain(Explanation explanation, JwtConfig config, JwtIdentity identity, DateTimeOffset now)
    {
        var expectedIssuers = ClaimText.Alternatives(config.Issuers.Select(issuer => issuer.Name));
        explanation.Add("issuer", $"expected {expectedIssuers}; found {SafeText.Quote(identity.Issuer.Name)}");

        var expectedAudiences = config.Audiences is null ? "any client" : ClaimText.Alternatives(config.Audiences);
        var audience = identity.Claims["aud"].Text ?? identity.Claims["client_id"].Text;
        explanation.Add("audience", $"expected {expectedAudiences}; found {ClaimText.QuoteOrNone(audience)}");

        var timeLeft = ClaimText.Seconds(identity.Lifetime.ExpiresAt - now.ToUnixTimeSeconds());
        explanation.Add("time", $"expected a later `exp`; the token expires in {timeLeft}");
    }
}
