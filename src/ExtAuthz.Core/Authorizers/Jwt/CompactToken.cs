using System.Buffers;
using System.Buffers.Text;
using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>A signed JWT taken apart. Nothing in it is verified yet.</summary>
internal sealed record CompactToken(byte[] Bytes, int SignedLength, byte[] Signature, string Algorithm, string? KeyId, JsonElement Claims)
{
    public const int MaxBytes = 32_768;

    private static readonly SearchValues<byte> Alphabet =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_."u8);

    /// <summary>Takes only the one spelling that a token has: no padding, spaces or stray bits.</summary>
    public static CompactToken? Parse(ReadOnlySpan<byte> token, out string fault)
    {
        var (first, last) = (token.IndexOf((byte)'.'), token.LastIndexOf((byte)'.'));
        JsonElement header = default, claims = default;
        byte[]? signature = null;
        fault = token.Length > MaxBytes ? $"is larger than {MaxBytes} bytes"
            : token.Count((byte)'.') != 2 ? "does not have the three parts of a signed JWT; it may be opaque or encrypted"
            : token.ContainsAnyExcept(Alphabet) || (signature = Decode(token[(last + 1)..])) is null ? "is not base64url"
            : !TryReadObject(token[..first], out header) ? "has a header that is not one JSON object"
            : !TryReadObject(token[(first + 1)..last], out claims) ? "has a payload that is not one JSON object with distinct names"
            : header.TryGetProperty("crit", out _) ? "has `crit`, and no extension is known here"
            : header.String("alg") is null ? "has no `alg`"
            : "";
        return fault.Length > 0
            ? null
            : new CompactToken(token.ToArray(), last, signature!, header.String("alg")!, header.String("kid"), claims);
    }

    private static bool TryReadObject(ReadOnlySpan<byte> part, out JsonElement json)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(part.Length);
        json = default;
        var isRead = Base64Url.DecodeFromUtf8(part, buffer, out _, out var length) == OperationStatus.Done
            && JsonText.TryParseObject(buffer.AsSpan(0, length), out json);
        ArrayPool<byte>.Shared.Return(buffer);
        return isRead;
    }

    private static byte[]? Decode(ReadOnlySpan<byte> part)
    {
        var bytes = new byte[Base64Url.GetMaxDecodedLength(part.Length)];
        var status = Base64Url.DecodeFromUtf8(part, bytes, out _, out var length);
        return status == OperationStatus.Done && length == bytes.Length ? bytes : null;
    }
}
