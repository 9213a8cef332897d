using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Keys;

/// <summary>An entry of a JWKS that cannot verify tokens.</summary>
/// <param name="Id">Its <c>kid</c>, or null.</param>
/// <param name="Number">Its position in the list, from 1.</param>
/// <param name="Cause">Why it is skipped. It never quotes key material.</param>
/// <param name="IsForEncryption">True if the issuer marked it so, which is no mistake.</param>
internal sealed record SkippedKey(string? Id, int Number, string Cause, bool IsForEncryption)
{
    public string Name => Id is null ? $"number {Number}" : SafeText.Quote(SafeText.Shorten(Id, 64));

    public string Description => $"the key {Name} is skipped: {Cause}";
}
