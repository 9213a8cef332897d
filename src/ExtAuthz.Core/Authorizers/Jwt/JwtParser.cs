using System.Buffers;
using System.Buffers.Text;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Parses the compact form of a signed JWT (RFC 7515, section 7.1). White space and stray bits are rejected.</summary>
internal static class JwtParser
{
    private const byte Dot = (byte)'.';

    private static readonly SearchValues<byte> Base64UrlAlphabet =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"u8);

    /// <param name="text">The token.</param>
    /// <param name="problem">If the result is null, the rest of a sentence that starts with "the token". It never quotes the token.</param>
    public static UnverifiedJwt? Parse(ReadOnlySpan<byte> text, out string problem)
    {
        if (FindEncodingProblem(text) is { } encodingProblem)
        {
            problem = encodingProblem;
            return null;
        }

        var parts = new Parts(text);
        if (Decode(parts.Signature) is not { } signature)
        {
            problem = "has a signature that is not base64url; it may be truncated";
            return null;
        }

        if (DecodeJsonObject(parts.Header) is not { } header)
        {
            problem = "has a header that is not one JSON object";
            return null;
        }

        if (DecodeJsonObject(parts.Payload) is not { } claims)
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
        return new UnverifiedJwt(text.ToArray(), parts.SignedLength, signature, algorithm, JwkReader.ReadKeyId(header), claims)
        {
            PermittedPadding = parts.PermittedSignaturePadding,
        };
    }

    private static string? FindEncodingProblem(ReadOnlySpan<byte> text)
    {
        var partCount = text.Count(Dot) + 1;
        if (partCount != 3)
        {
            return DescribePartCount(partCount);
        }

        var parts = new Parts(text);
        if (!IsBase64Url(parts.Header) || !IsBase64Url(parts.Payload) || !IsBase64Url(parts.Signature))
        {
            return "is not base64url";
        }

        if (!Base64UrlPadding.IsAbsentOrExactly(parts.Signature, parts.PermittedSignaturePadding))
        {
            return "has `=` padding on its signature, but not on its header or payload";
        }

        return null;
    }

    private static string DescribePartCount(int count) => count switch
    {
        1 => "is not a JWT; it may be an opaque token or an API key",
        2 => "has two parts, and a signed JWT has three; it may be truncated",
        5 => "has five parts, so it is encrypted; only signed JWTs are supported",
        _ => $"has {count} parts, and a signed JWT has three",
    };

    private static bool IsBase64Url(ReadOnlySpan<byte> part) =>
        !part.TrimEnd(Base64UrlPadding.Character).ContainsAnyExcept(Base64UrlAlphabet)
        && Base64UrlPadding.IsAbsentOrExactly(part, Base64UrlPadding.Needed(part));

    private static JsonElement? DecodeJsonObject(ReadOnlySpan<byte> part)
    {
        var unpadded = part.TrimEnd(Base64UrlPadding.Character);
        var buffer = ArrayPool<byte>.Shared.Rent(part.Length);
        try
        {
            var isDecoded = Base64Url.DecodeFromUtf8(unpadded, buffer, out _, out var length) == OperationStatus.Done;
            return isDecoded && JsonText.TryParseObject(buffer.AsSpan(0, length), out var json) ? json : null;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private static byte[]? Decode(ReadOnlySpan<byte> part)
    {
        var unpadded = part.TrimEnd(Base64UrlPadding.Character);
        var bytes = new byte[Base64Url.GetMaxDecodedLength(unpadded.Length)];
        var status = Base64Url.DecodeFromUtf8(unpadded, bytes, out _, out var length);
        return status == OperationStatus.Done && length == bytes.Length ? bytes : null;
    }

    /// <summary>The three parts of a text that has exactly two dots.</summary>
    private readonly ref struct Parts
    {
        public Parts(ReadOnlySpan<byte> text)
        {
            var headerLength = text.IndexOf(Dot);
            SignedLength = text.LastIndexOf(Dot);
            Header = text[..headerLength];
            Payload = text[(headerLength + 1)..SignedLength];
            Signature = text[(SignedLength + 1)..];
        }

        public ReadOnlySpan<byte> Header { get; }

        public ReadOnlySpan<byte> Payload { get; }

        public ReadOnlySpan<byte> Signature { get; }

        public int SignedLength { get; }

        public int PermittedSignaturePadding =>
            Base64UrlPadding.IsComplete(Header) && Base64UrlPadding.IsComplete(Payload) ? Base64UrlPadding.Needed(Signature) : 0;
    }
}
