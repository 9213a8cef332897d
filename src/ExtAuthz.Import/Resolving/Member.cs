namespace ExtAuthz.Import.Resolving;

/// <summary>One entry of a mapping. Its value is resolved only when read.</summary>
internal sealed class Member(Entry entry, Resolver resolver)
{
    public string Name => entry.Key.Text;

    public Element Key => new(entry.Key, Name, resolver);

    public Element? Value => resolver.Resolve(entry.Value, Name);

    /// <summary>The value, or an empty mapping if the key has none.</summary>
    public Element ValueOrEmpty => Value ?? Key.EmptyMapping();

    /// <summary>True if a value is written and resolves to <c>AWS::NoValue</c>, which removes the key.</summary>
    public bool IsRemoved => Value is null && !entry.Value.IsNull;
}
