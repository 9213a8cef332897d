using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>A caller who is identified by the claims of a bearer token.</summary>
internal class BearerIdentity : Identity
{
    public BearerIdentity(JsonElement claims, TokenLifetime lifetime)
        : base(ReadPrincipal(claims), ReadScopes(claims))
    {
        TokenClaims = new Value(claims);
        Lifetime = lifetime;
    }

    public TokenLifetime Lifetime { get; }

    public override double ExpiresAt => Lifetime.ExpiresAt;

    /// <summary>A REST API formats the claims of a <c>cognito</c> authorizer differently.</summary>
    public bool IsFromUserPool { get; init; }

    public bool HasScopeClaim => !FindScopeClaim(TokenClaims).IsMissing;

    public override Value AuthorizerContext(ApiType apiType, bool routeHasScopes) => apiType switch
    {
        ApiType.Http => ClaimsContext.ForHttpApi(TokenClaims.Json, routeHasScopes ? Scopes : null),
        ApiType.Rest or ApiType.WebSocket => ClaimsContext.ForRestApi(TokenClaims.Json, IsFromUserPool),
    };

    private static string? ReadPrincipal(JsonElement claims) => new Value(claims)["sub"].Scalar ?? claims.String("client_id");

    private static Value FindScopeClaim(Value claims) => claims["scope"].IsMissing ? claims["scp"] : claims["scope"];

    /// <summary>The claim is a space-separated string or an array.</summary>
    private static string[] ReadScopes(JsonElement claims)
    {
        var claim = FindScopeClaim(new Value(claims)).Json;
        if (claim.ValueKind == JsonValueKind.String)
        {
            return claim.GetString()!.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }

        if (claim.ValueKind != JsonValueKind.Array)
        {
            return [];
        }

        var strings = claim.EnumerateArray().Where(item => item.ValueKind == JsonValueKind.String);
        return [.. strings.Select(item => item.GetString()!).Where(scope => scope.Length > 0)];
    }
}
