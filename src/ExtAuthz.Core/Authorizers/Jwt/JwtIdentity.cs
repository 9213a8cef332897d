using System.Text.Json;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>The bearer of a JWT whose signature, issuer and audience are good.</summary>
internal sealed class JwtIdentity(JsonElement claims, IssuerConfig issuer, bool isFromUserPool) : BearerIdentity(claims, isFromUserPool)
{
    public IssuerConfig Issuer { get; } = issuer;

    public string? TokenUse { get; } = claims.String("token_use");

    /// <summary><c>exp</c>, in seconds since 1970.</summary>
    public required double Expires { get; init; }

    /// <summary>The later of <c>nbf</c> and <c>iat</c>.</summary>
    public required double Starts { get; init; }
}
