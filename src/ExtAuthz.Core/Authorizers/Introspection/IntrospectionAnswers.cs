using System.Text.Json;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Introspection;

/// <summary>Judges what the endpoint says of a token. The answer's members are the token's claims.</summary>
internal static class IntrospectionAnswers
{
    // `DPoP` is not among them: such a token is valid only with a proof, which nothing here checks.
    private static readonly HashSet<string> AccessTokenTypes =
        new(["bearer", "access_token", "urn:ietf:params:oauth:token-type:access_token"], StringComparer.OrdinalIgnoreCase);

    // Ory Hydra says this in `token_use`, and Keycloak in `typ`.
    private static readonly HashSet<string> OtherTokenKinds =
        new(["refresh_token", "refresh", "offline", "id_token", "id"], StringComparer.OrdinalIgnoreCase);

    public static AuthorizerResult Unavailable(string why) =>
        new(new Denial(Reason.IntrospectionUnavailable, $"introspection failed: {why}"));

    /// <summary>The checks whose outcome cannot change while the config stays, so that the result may be cached.</summary>
    public static AuthorizerResult Read(IntrospectionConfig config, JsonElement answer)
    {
        var active = new Value(answer)["active"].Json.ValueKind;
        if (active == JsonValueKind.False)
        {
            return new AuthorizerResult(new Denial(
                Reason.InactiveToken, "the issuer says that the token is not active: it is unknown, expired or revoked"));
        }

        if (active != JsonValueKind.True)
        {
            return Unavailable("its answer has no `active` of true or false");
        }

        if (TokenLifetime.Read(answer) is not { } lifetime)
        {
            return Unavailable("its `exp`, `nbf` or `iat` is not a number of seconds");
        }

        var denial = CheckType(answer) ?? CheckIssuer(config, answer) ?? AudienceCheck.Check(answer, config.Audiences);
        return denial is null ? new AuthorizerResult(new BearerIdentity(answer, lifetime)) : new AuthorizerResult(denial);
    }

    /// <summary>The check of every request, whether or not the result came from the cache.</summary>
    public static AuthorizerResult CheckForRequest(IntrospectionConfig config, AuthorizerResult result, CheckContext context)
    {
        if (result.Identity is not BearerIdentity identity)
        {
            return result;
        }

        if (identity.Lifetime.Check(context.Now, config.ClockSkew) is { } denial)
        {
            return new AuthorizerResult(denial);
        }

        context.Explanation?.Add("introspection", $"an active access token for {ClaimText.Alternatives(config.Audiences)}");
        return result;
    }

    private static Denial? CheckType(JsonElement answer)
    {
        var claims = new Value(answer);
        if (claims["token_type"].Text is { } type && !AccessTokenTypes.Contains(type))
        {
            return WrongType("token_type", type);
        }

        foreach (var name in (ReadOnlySpan<string>)["token_use", "typ"])
        {
            if (claims[name].Text is { } kind && OtherTokenKinds.Contains(kind))
            {
                return WrongType(name, kind);
            }
        }

        return null;
    }

    private static Denial WrongType(string name, string value) =>
        new(Reason.WrongTokenUse, $"expected a bearer access token; the token has the `{name}` {SafeText.Quote(value)}");

    private static Denial? CheckIssuer(IntrospectionConfig config, JsonElement answer)
    {
        var issuer = answer.String("iss");
        if (config.Issuers is null || config.Issuers.Contains(issuer))
        {
            return null;
        }

        var found = issuer is null ? "none" : SafeText.Quote(issuer);
        return new Denial(Reason.WrongIssuer, $"expected the issuer {ClaimText.Alternatives(config.Issuers)}; the token has {found}");
    }
}
