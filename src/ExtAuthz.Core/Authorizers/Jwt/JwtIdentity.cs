using System.Text.Json;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>The bearer of a JWT whose signature, issuer and audience are valid.</summary>
internal sealed class JwtIdentity(JsonElement claims, TokenLifetime lifetime, IssuerConfig issuer) : BearerIdentity(claims, lifetime)
{
    public IssuerConfig Issuer { get; } = issuer;

    /// <summary>True for a token of <c>extauthz token</c>, which the issuer knows nothing of.</summary>
    public bool IsDevToken { get; init; }

    public string? TokenUse { get; } = claims.String("token_use");
}
