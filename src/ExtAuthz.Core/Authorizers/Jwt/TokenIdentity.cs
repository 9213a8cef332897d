using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Headers;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>The bearer of a token whose signature, issuer and audience are good.</summary>
internal sealed class TokenIdentity : Identity
{
    public TokenIdentity(JsonElement claims, IssuerConfig issuer)
        : base(new Value(claims)["sub"].Scalar ?? claims.String("client_id"))
    {
        (Claims, Issuer, TokenUse) = (new Value(claims), issuer, claims.String("token_use"));
        Scopes = Jwt.Scopes.Of(Claims);

        // A space inside one scope must not make it two.
        var encoded = Array.ConvertAll(Scopes, scope => HeaderValues.Encode(scope).Replace(" ", "%20"));
        ScopesHeader = encoded.Length == 0 ? null : string.Join(' ', encoded);
    }

    public IssuerConfig Issuer { get; }

    public string[] Scopes { get; }

    public string? TokenUse { get; }

    /// <summary><c>exp</c>, in seconds since 1970.</summary>
    public required double Expires { get; init; }

    /// <summary>The later of <c>nbf</c> and <c>iat</c>.</summary>
    public required double Starts { get; init; }
}
