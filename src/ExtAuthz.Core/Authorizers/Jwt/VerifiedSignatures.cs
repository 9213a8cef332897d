using ExtAuthz.Core.Keys;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>
/// Remembers which key has verified which token. It is one array without references, so the garbage collector neither traces it
/// nor has to free what it evicts. A digest picks a bucket, and a full bucket evicts its oldest entry.
/// </summary>
internal sealed class VerifiedSignatures
{
    public const int Capacity = 131_072;

    private const int BucketSize = 8;

    private readonly Entry[] _entries = new Entry[Capacity];
    private readonly Lock _lock = new();

    public bool Contains(TokenDigest token, VerificationKey key)
    {
        lock (_lock)
        {
            return BucketOf(token).Contains(new Entry(token, key.Serial));
        }
    }

    public void Add(TokenDigest token, VerificationKey key)
    {
        lock (_lock)
        {
            var bucket = BucketOf(token);
            bucket[..^1].CopyTo(bucket[1..]);
            bucket[0] = new Entry(token, key.Serial);
        }
    }

    private Span<Entry> BucketOf(TokenDigest token)
    {
        var bucket = (int)((ulong)token.First % (Capacity / BucketSize));
        return _entries.AsSpan(bucket * BucketSize, BucketSize);
    }

    // No key has the serial 0, so an unused entry matches nothing.
    private readonly record struct Entry(TokenDigest Token, long KeySerial);
}
