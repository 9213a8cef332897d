using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>An HTTP API's responses on routes that take a bearer token, which carry a <c>www-authenticate</c> challenge.</summary>
internal static class BearerResponses
{
    /// <summary>Null for a denial that is not about the token.</summary>
    public static GatewayResponse? ForHttpApi(Reason reason, CheckContext context)
    {
        if (reason.Status != 401 && reason != Reason.MissingScope)
        {
            return null;
        }

        return GatewayResponse.Plain(reason.Status) with { Challenge = Challenge(reason, context) };
    }

    // API Gateway separates the parameters with spaces, not commas. The description never quotes the token.
    private static string Challenge(Reason reason, CheckContext context)
    {
        if (reason == Reason.MissingIdentity)
        {
            return "Bearer";
        }

        var scopes = string.Join(' ', context.RouteScopes);
        var hasScopeClaim = context.Identity is BearerIdentity { HasScopeClaim: true };
        var error = reason == Reason.MissingScope ? "insufficient_scope" : "invalid_token";
        return $"Bearer scope=\"{scopes}\" error=\"{error}\" error_description=\"{Describe(reason, scopes, hasScopeClaim)}\"";
    }

    private static string Describe(Reason reason, string scopes, bool hasScopeClaim) => reason switch
    {
        Reason.MissingScope => hasScopeClaim ? $"expected scopes: [{scopes}]" : "expected scopes within the token",
        Reason.MalformedToken or Reason.RepeatedIdentity => "token contains an invalid number of segments",
        Reason.BadAlgorithm => "signing method is invalid",
        Reason.Expired => "the token has expired",
        Reason.NotYetValid => "the token is not valid yet",
        Reason.WrongAudience => "the token does not have a valid audience",
        Reason.WrongIssuer => "the token does not have a valid issuer",
        _ => "the token is invalid",
    };
}
