using System.Collections;
using System.Collections.Immutable;

namespace ExtAuthz.Core.Routing;

/// <summary>Scopes or grants. Many routes may share one long list, so its fingerprint is computed once.</summary>
internal sealed class NameList(ImmutableArray<string> items) : IReadOnlyList<string>
{
    public static readonly NameList Empty = new([]);

    public ImmutableArray<string> Items { get; } = items;

    /// <summary>Equal for equal sets. Null for an empty one.</summary>
    public string? Fingerprint { get; } = items.IsEmpty ? null : Documents.Fingerprint.Digest(Documents.Fingerprint.OfSet(items));

    public bool IsEmpty => Items.IsEmpty;

    public int Count => Items.Length;

    public string this[int index] => Items[index];

    public IEnumerator<string> GetEnumerator() => Items.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
