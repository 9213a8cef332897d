using System.Buffers.Binary;
using System.Security.Cryptography;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>The SHA-256 digest of a whole token, in two halves.</summary>
internal readonly record struct TokenDigest(UInt128 First, UInt128 Second)
{
    public static TokenDigest Of(ReadOnlySpan<byte> token)
    {
        Span<byte> digest = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(token, digest);
        var first = BinaryPrimitives.ReadUInt128LittleEndian(digest[..16]);
        var second = BinaryPrimitives.ReadUInt128LittleEndian(digest[16..]);
        return new TokenDigest(first, second);
    }
}
