using System.Collections.Immutable;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>An HTTP API's responses on routes that take a bearer token, which carry a <c>www-authenticate</c> challenge.</summary>
internal static class BearerResponses
{
    /// <summary>Null for a denial that is not about the token.</summary>
    public static GatewayResponse? ForHttpApi(Reason reason, ImmutableArray<string> routeScopes)
    {
        if (reason.Status != 401 && reason != Reason.MissingScope)
        {
            return null;
        }

        return GatewayResponse.Plain(reason.Status) with { Challenge = Challenge(reason, string.Join(' ', routeScopes)) };
    }

    // API Gateway separates the parameters with spaces, not commas. The description never quotes the token.
    private static string Challenge(Reason reason, string scopes)
    {
        if (reason == Reason.MissingIdentity)
        {
            return "Bearer";
        }

        var error = reason == Reason.MissingScope ? "insufficient_scope" : "invalid_token";
        return $"Bearer scope=\"{scopes}\" error=\"{error}\" error_description=\"{Describe(reason, scopes)}\"";
    }

    private static string Describe(Reason reason, string scopes) => reason switch
    {
        Reason.MissingScope => $"expected scopes: [{scopes}]",
        Reason.MalformedToken or Reason.RepeatedIdentity => "token contains an invalid number of segments",
        Reason.BadAlgorithm => "signing method is invalid",
        Reason.Expired => "the token has expired",
        Reason.NotYetValid => "the token is not valid yet",
        Reason.WrongAudience => "the token does not have a valid audience",
        Reason.WrongIssuer => "the token does not have a valid issuer",
        _ => "the token is invalid",
    };
}
