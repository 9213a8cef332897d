using System.Buffers;
using System.Buffers.Text;
using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Parses the compact form of a signed JWT (RFC 7515, section 7.1). Padding, white space and stray bits are rejected.</summary>
internal static class JwtParser
{
    private const byte Dot = (byte)'.';

    private static readonly SearchValues<byte> AllowedBytes =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_."u8);

    /// <param name="text">The token.</param>
    /// <param name="problem">If the result is null, the rest of a sentence that starts with "the token". It never quotes the token.</param>
    public static UnverifiedJwt? Parse(ReadOnlySpan<byte> text, out string problem)
    {
        if (text.Count(Dot) != 2)
        {
            problem = "does not have the three parts of a signed JWT; it may be opaque or encrypted";
            return null;
        }

        var headerEnd = text.IndexOf(Dot);
        var payloadEnd = text.LastIndexOf(Dot);
        if (text.ContainsAnyExcept(AllowedBytes) || Decode(text[(payloadEnd + 1)..]) is not { } signature)
        {
            problem = "is not base64url";
            return null;
        }

        if (DecodeJsonObject(text[..headerEnd]) is not { } header)
        {
            problem = "has a header that is not one JSON object";
            return null;
        }

        if (DecodeJsonObject(text[(headerEnd + 1)..payloadEnd]) is not { } claims)
        {
            problem = "has a payload that is not one JSON object, or has a duplicate claim";
            return null;
        }

        if (header.TryGetProperty("crit", out _))
        {
            problem = "has a `crit` header, and no extension is supported";
            return null;
        }

        if (header.String("alg") is not { } algorithm)
        {
            problem = "has no `alg`";
            return null;
        }

        problem = "";
        return new UnverifiedJwt(text.ToArray(), payloadEnd, signature, algorithm, header.String("kid"), claims);
    }

    private static JsonElement? DecodeJsonObject(ReadOnlySpan<byte> part)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(part.Length);
        try
        {
            var isDecoded = Base64Url.DecodeFromUtf8(part, buffer, out _, out var length) == OperationStatus.Done;
            return isDecoded && JsonText.TryParseObject(buffer.AsSpan(0, length), out var json) ? json : null;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private static byte[]? Decode(ReadOnlySpan<byte> part)
    {
        var bytes = new byte[Base64Url.GetMaxDecodedLength(part.Length)];
        var status = Base64Url.DecodeFromUtf8(part, bytes, out _, out var length);
        return status == OperationStatus.Done && length == bytes.Length ? bytes : null;
    }
}
