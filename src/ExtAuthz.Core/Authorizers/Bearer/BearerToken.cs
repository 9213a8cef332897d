namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>A token's bytes, usable as a cache key. A lookup copies nothing.</summary>
internal readonly struct BearerToken(ReadOnlyMemory<byte> bytes) : IEquatable<BearerToken>
{
    // Hashing only the end is safe: caches hold verified tokens, and a client cannot choose how a signature ends.
    private const int HashedBytes = 32;

    public ReadOnlyMemory<byte> Bytes { get; } = bytes;

    /// <summary>For a cache or a shared call, which must not keep the request's buffer.</summary>
    public BearerToken Copy() => new(Bytes.ToArray());

    public bool Equals(BearerToken other) => Bytes.Span.SequenceEqual(other.Bytes.Span);

    public override bool Equals(object? obj) => obj is BearerToken other && Equals(other);

    public override int GetHashCode()
    {
        var start = Math.Max(0, Bytes.Length - HashedBytes);
        var hash = default(HashCode);
        hash.AddBytes(Bytes.Span[start..]);
        return hash.ToHashCode();
    }
}
