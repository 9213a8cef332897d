namespace ExtAuthz.Core.Keys;

/// <summary>The values of <c>alg</c> that can be verified. <c>none</c> and the HMAC algorithms are left out on purpose.</summary>
internal static class SignatureAlgorithms
{
    public static readonly string[] Rsa = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"];

    public static readonly string[] All = [.. Rsa, "ES256", "ES384", "ES512"];
}
