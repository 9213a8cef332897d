namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>
/// RFC 7515 forbids <c>=</c> padding, but AWS's load balancers sign with it. The signature covers the padding of the header and
/// the payload. It cannot cover its own, so that is accepted only if it is exact and the issuer left none out elsewhere.
/// </summary>
internal static class Base64UrlPadding
{
    public const byte Character = (byte)'=';

    /// <summary>How many padding characters the text ends with.</summary>
    public static int Count(ReadOnlySpan<byte> text) => text.Length - text.TrimEnd(Character).Length;

    /// <summary>How many padding characters would complete the part.</summary>
    public static int Needed(ReadOnlySpan<byte> part) => (4 - (part.TrimEnd(Character).Length % 4)) % 4;

    public static bool IsComplete(ReadOnlySpan<byte> part) => Count(part) == Needed(part);

    /// <summary>True if the text has no padding, or exactly the permitted amount.</summary>
    public static bool IsAbsentOrExactly(ReadOnlySpan<byte> text, int permitted) => Count(text) == 0 || Count(text) == permitted;
}
