using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Checks Cognito's <c>token_use</c> claim, which tells access tokens from ID tokens.</summary>
internal static class TokenUseCheck
{
    public static readonly string[] AllUses = ["access", "id"];

    /// <summary>The <c>token_use</c> that this route requires, or null if it requires neither.</summary>
    public static string? RequiredUse(JwtConfig config, IssuerConfig issuer, CheckContext context)
    {
        if (config.TokenUse is not null)
        {
            return config.TokenUse;
        }

        if (!config.IsUserPool && !issuer.IsCognito)
        {
            return null;
        }

        return context.ApiType switch
        {
            ApiType.Rest => context.RouteScopes.IsEmpty ? "id" : "access",
            ApiType.Http or ApiType.WebSocket => null,
        };
    }

    public static Denial? Check(JwtConfig config, JwtIdentity identity, CheckContext context)
    {
        var found = identity.TokenUse;
        if (RequiredUse(config, identity.Issuer, context) is not { } required)
        {
            var isAccepted = !config.IsUserPool || AllUses.Contains(found);
            return isAccepted ? null : WrongUse(AllUses, found, note: "");
        }

        if (found == required)
        {
            return null;
        }

        var note = config.TokenUse is null ? "; a REST API takes access tokens on routes with scopes, and ID tokens on others" : "";
        return WrongUse([required], found, note);
    }

    private static Denial WrongUse(string[] expected, string? found, string note) => new(
        Reason.WrongTokenUse,
        $"expected the `token_use` {ClaimText.Alternatives(expected)}; the token has {ClaimText.QuoteOrNone(found)}{note}");
}
