namespace ExtAuthz.Core.Keys;

/// <summary>The values of <c>alg</c> that can be verified. <c>none</c> and the HMAC algorithms are left out on purpose.</summary>
internal static class SignatureAlgorithms
{
    /// <summary>RFC 8037's name for both Edwards curves. RFC 9864 names each algorithm after its curve.</summary>
    public const string EdDsa = "EdDSA";

    public static readonly string[] Rsa = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"];

    public static readonly string[] All = [.. Rsa, "ES256", "ES384", "ES512", EdDsa, "Ed25519", "Ed448"];
}
