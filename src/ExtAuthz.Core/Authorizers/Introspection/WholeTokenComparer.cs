using ExtAuthz.Core.Authorizers.Bearer;

namespace ExtAuthz.Core.Authorizers.Introspection;

/// <summary>Hashes every byte of a token. These tokens are not verified yet, so a client could make their ends collide.</summary>
internal sealed class WholeTokenComparer : IEqualityComparer<BearerToken>
{
    public static readonly WholeTokenComparer Instance = new();

    public bool Equals(BearerToken first, BearerToken second) => first.Equals(second);

    public int GetHashCode(BearerToken token)
    {
        var hash = default(HashCode);
        hash.AddBytes(token.Bytes.Span);
        return hash.ToHashCode();
    }
}
