using System.Text.Json;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>A parsed JWT. Nothing in it can be trusted until its signature is checked.</summary>
/// <param name="Bytes">A copy of the whole token.</param>
/// <param name="SignedLength">The length of the header, the first dot and the payload.</param>
/// <param name="Signature">The decoded signature.</param>
/// <param name="Algorithm">The header's <c>alg</c>.</param>
/// <param name="KeyId">The header's <c>kid</c>.</param>
/// <param name="Claims">The decoded payload.</param>
internal sealed record UnverifiedJwt(byte[] Bytes, int SignedLength, byte[] Signature, string Algorithm, string? KeyId, JsonElement Claims)
{
    private TokenDigest? _digest;

    /// <summary>The same with and without padding after the signature.</summary>
    public TokenDigest Digest => _digest ??= TokenDigest.Of(Bytes.AsSpan().TrimEnd(Base64UrlPadding.Character));

    /// <summary>How many <c>=</c> may follow the signature.</summary>
    public required int PermittedPadding { get; init; }
}
