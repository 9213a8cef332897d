using System.Text;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>A token's bytes, as the key of a cache. Looking one up copies nothing.</summary>
internal readonly struct BearerToken(ReadOnlyMemory<byte> bytes) : IEquatable<BearerToken>
{
    // Only verified tokens are stored, so nobody can choose how their signatures end.
    private const int HashedBytes = 32;

    public ReadOnlyMemory<byte> Bytes { get; } = bytes;

    /// <summary>Takes the bare token, or <c>Bearer</c> in any case and then the token.</summary>
    public static Refusal? Find(Variable source, Check check, out BearerToken token)
    {
        var count = source.Origin == Origin.Header
            ? check.Request.Headers.Find(source.HeaderName, out var line)
            : FindInQuery(source, check, out line);
        var bytes = line.Bytes.Trim((byte)' ');
        var hasScheme = bytes.Length > 6 && Ascii.EqualsIgnoreCase(bytes.Span[..7], "Bearer "u8);
        token = new BearerToken(hasScheme ? bytes[7..].TrimStart((byte)' ') : bytes);
        return count == 0 ? IdentitySources.Missing(source)
            : count > 1 || bytes.Span.Contains((byte)',') ? IdentitySources.Repeated(source)
            : null;
    }

    public bool Equals(BearerToken other) => Bytes.Span.SequenceEqual(other.Bytes.Span);

    public override bool Equals(object? obj) => obj is BearerToken other && Equals(other);

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(Bytes.Span[Math.Max(0, Bytes.Length - HashedBytes)..]);
        return hash.ToHashCode();
    }

    private static int FindInQuery(Variable source, Check check, out Requests.HeaderLine value)
    {
        var values = check.Query[source.Name].ToList();
        value = new Requests.HeaderLine(source.Name, values.FirstOrDefault(""));
        return values.Count;
    }
}
