using System.Text;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>A token's bytes, as the key of a cache. Looking one up copies nothing.</summary>
internal readonly struct BearerToken(ReadOnlyMemory<byte> bytes) : IEquatable<BearerToken>
{
    // Only verified tokens are stored, so nobody can choose how their signatures end.
    private const int HashedBytes = 32;

    public ReadOnlyMemory<byte> Bytes { get; } = bytes;

    /// <summary>Takes the bare token, or <c>Bearer</c> in any case and then the token.</summary>
    public static Denial? Find(Variable source, CheckContext context, out BearerToken token)
    {
        token = default;
        HeaderLine line;
        var count = source.Origin == VariableOrigin.Header
            ? context.Request.Headers.Find(source.HeaderName, out line)
            : FindInQuery(source, context, out line);
        if (count == 0)
        {
            return IdentitySources.Missing(source);
        }

        var bytes = line.Bytes.Trim((byte)' ');
        if (count > 1 || bytes.Span.Contains((byte)','))
        {
            return IdentitySources.Repeated(source);
        }

        var scheme = "Bearer "u8;
        var hasScheme = bytes.Length >= scheme.Length && Ascii.EqualsIgnoreCase(bytes.Span[..scheme.Length], scheme);
        token = new BearerToken(hasScheme ? bytes[scheme.Length..].TrimStart((byte)' ') : bytes);
        return null;
    }

    public bool Equals(BearerToken other) => Bytes.Span.SequenceEqual(other.Bytes.Span);

    public override bool Equals(object? obj) => obj is BearerToken other && Equals(other);

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(Bytes.Span[Math.Max(0, Bytes.Length - HashedBytes)..]);
        return hash.ToHashCode();
    }

    private static int FindInQuery(Variable source, CheckContext context, out HeaderLine value)
    {
        var values = context.Query[source.Name].ToList();
        value = new HeaderLine(source.Name, values.FirstOrDefault(""));
        return values.Count;
    }
}
