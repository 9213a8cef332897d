using System.Text;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>The stage and the values of the identity sources. One entry serves every route, as in API Gateway.</summary>
internal readonly record struct LambdaCacheKey(string Stage, ReadOnlyMemory<byte> IdentityValues)
{
    /// <summary>A single value stays as it is, so that a header's raw bytes can be looked up without decoding.</summary>
    public static LambdaCacheKey Create(Stage stage, string[] identityValues)
    {
        var joined = identityValues.Length == 1 ? identityValues[0] : Fingerprint.Of(identityValues);
        return new LambdaCacheKey(stage.CacheKey, Encoding.UTF8.GetBytes(joined));
    }

    public bool Equals(LambdaCacheKey other) => Stage == other.Stage && IdentityValues.Span.SequenceEqual(other.IdentityValues.Span);

    // Clients choose the keys of cached denials, so hash every byte with a per-process seed to prevent forced collisions.
    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(IdentityValues.Span);
        return hash.ToHashCode();
    }
}
