using ExtAuthz.Import.Parsing;

namespace ExtAuthz.Import.Resolving;

/// <summary>One key of a mapping. Its value is resolved only when read.</summary>
/// <param name="entries">More than one if the key is duplicated.</param>
/// <param name="resolver">That of the mapping.</param>
internal sealed class Member(IReadOnlyList<Entry> entries, Resolver resolver)
{
    public string Name => entries[0].Key.Text;

    public Element Key => new(entries[0].Key, Name, resolver);

    /// <summary>The value as written, once for each time that the key occurs.</summary>
    public IEnumerable<Node> Nodes => entries.Select(entry => entry.Value);

    /// <summary>Throws if the key is duplicated with different values.</summary>
    public Element? Value
    {
        get
        {
            CheckDuplicates();
            return resolver.Resolve(entries[0].Value, Name);
        }
    }

    /// <summary>The value, or an empty mapping if the key has none.</summary>
    public Element ValueOrEmpty => Value ?? Key.EmptyMapping();

    /// <summary>True if a value is written and resolves to <c>AWS::NoValue</c>, which removes the key.</summary>
    public bool IsRemoved => Value is null && !entries[0].Value.IsNull;

    private void CheckDuplicates()
    {
        foreach (var duplicate in entries.Skip(1))
        {
            var position = duplicate.Key.Position;
            if (!NodeEquality.AreEqual(entries[0].Value, duplicate.Value, () => resolver.Work.Spend(position)))
            {
                throw new DocumentException(
                    position,
                    $"duplicate key {SafeText.Quote(Name)} with another value than on line {Key.Position.Line}",
                    "keep the one that is deployed");
            }

            resolver.Report.AddNote(position, $"the duplicate key {SafeText.Quote(Name)} has the same value, and is read once");
        }
    }
}
