using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Core.IdentityTokens;

/// <summary><c>api.identityToken</c>: signs who is calling, so that a backend need not trust the network.</summary>
/// <param name="Keys">The first signs, and all are published. Empty only in a config that is not complete.</param>
/// <param name="Issuer">The token's <c>iss</c>.</param>
/// <param name="Claims">Added to the standard ones.</param>
/// <param name="Header">In lower case.</param>
/// <param name="Ttl">The token's longest life.</param>
internal sealed record IdentityTokenSettings(
    IReadOnlyList<IdentityTokenKey> Keys, string Issuer, IReadOnlyList<(string Name, Template Value)> Claims, string Header, TimeSpan Ttl)
{
    /// <summary>The public keys as a JWKS.</summary>
    public ReadOnlyMemory<byte> PublicKeys { get; } = JsonText.Write(json =>
    {
        json.WriteStartObject();
        json.WriteStartArray("keys");
        foreach (var key in Keys.DistinctBy(key => key.Id))
        {
            key.WritePublicJwk(json);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    });
}
