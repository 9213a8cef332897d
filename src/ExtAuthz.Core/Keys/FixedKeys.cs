namespace ExtAuthz.Core.Keys;

/// <summary>The keys of a <c>jwksFile</c>, which change only with a reload.</summary>
internal sealed class FixedKeys(KeySet keys) : IKeySource
{
    public KeySet Keys => keys;
}
