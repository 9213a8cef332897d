using System.Diagnostics;
using ExtAuthz.Import.Parsing;

namespace ExtAuthz.Import.Resolving;

/// <summary>Expands <c>Fn::ForEach</c>.</summary>
internal sealed class ForEachLoops(Resolver resolver)
{
    private readonly Dictionary<MappingNode, MappingNode> _expanded = [];

    public MappingNode Expand(MappingNode mapping)
    {
        if (!mapping.Entries.Any(IsLoop))
        {
            return mapping;
        }

        if (!_expanded.TryGetValue(mapping, out var expanded))
        {
            expanded = new MappingNode(mapping.Position, [.. mapping.Entries.SelectMany(ExpandEntry)]);
            _expanded[mapping] = expanded;
        }

        return expanded;
    }

    private static bool IsLoop(Entry entry) => entry.Key.Text.StartsWith("Fn::ForEach::", StringComparison.Ordinal);

    private static bool IsRefTo(Node node, string variable) =>
        FunctionCall.From(node) is { Name: "Ref", Argument: ScalarNode target } && target.Text == variable;

    private List<Entry> ExpandEntry(Entry entry)
    {
        if (!IsLoop(entry))
        {
            return [entry];
        }

        var arguments = (entry.Value as SequenceNode)?.Items;
        if (arguments is not [ScalarNode variable, var collection, MappingNode body])
        {
            throw new DocumentException(entry.Key.Position, "`Fn::ForEach` takes a name, a list and a mapping", "check its arguments");
        }

        List<Entry> entries = [];
        foreach (var item in resolver.Resolve(collection, entry.Key.Text)?.Items ?? [])
        {
            var iteration = SubstituteInMapping(body, variable.Text, item.KnownText);
            entries.AddRange(Expand(iteration).Entries);
        }

        return entries;
    }

    private Node Substitute(Node node, string variable, string value)
    {
        resolver.Work.Spend(node.Position);
        if (IsRefTo(node, variable))
        {
            return new ScalarNode(node.Position, value, isPlain: false);
        }

        return node switch
        {
            ScalarNode scalar => SubstituteInText(scalar, variable, value),
            SequenceNode list => SubstituteInList(list, variable, value),
            MappingNode mapping => SubstituteInMapping(mapping, variable, value),
            _ => throw new UnreachableException(node.GetType().Name),
        };
    }

    private SequenceNode SubstituteInList(SequenceNode list, string variable, string value)
    {
        var items = list.Items.Select(item => Substitute(item, variable, value)).ToList();
        return new SequenceNode(list.Position, items, list.Tag);
    }

    private MappingNode SubstituteInMapping(MappingNode mapping, string variable, string value)
    {
        resolver.Work.Spend(mapping.Position);
        List<Entry> entries = [];
        foreach (var entry in mapping.Entries)
        {
            entries.Add(new Entry(SubstituteInText(entry.Key, variable, value), Substitute(entry.Value, variable, value)));
        }

        return new MappingNode(mapping.Position, entries, mapping.Tag);
    }

    // `${Name}` is the value, and `&{Name}` is the value with only its letters and digits.
    private ScalarNode SubstituteInText(ScalarNode scalar, string variable, string value)
    {
        var placeholder = "{" + variable + "}";
        long occurrences = scalar.Text.AsSpan().Count(placeholder);
        WorkLimit.CheckTextLength(scalar.Position, scalar.Text.Length + (occurrences * value.Length));

        var alphanumeric = string.Concat(value.Where(char.IsAsciiLetterOrDigit));
        var text = scalar.Text.Replace("$" + placeholder, value).Replace("&" + placeholder, alphanumeric);
        resolver.Work.SpendOnText(scalar.Position, text.Length);
        return new ScalarNode(scalar.Position, text, scalar.IsPlain, scalar.Tag);
    }
}
