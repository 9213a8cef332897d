namespace ExtAuthz.Import.Sources;

/// <summary>Writes out <c>Fn::ForEach</c>.</summary>
internal sealed class Loops(Source source)
{
    private readonly Dictionary<MappingNode, MappingNode> _unrolled = [];

    public MappingNode Unroll(MappingNode mapping)
    {
        if (!mapping.Entries.Any(IsLoop))
        {
            return mapping;
        }

        if (!_unrolled.TryGetValue(mapping, out var unrolled))
        {
            unrolled = _unrolled[mapping] = new MappingNode(mapping.Position, [.. mapping.Entries.SelectMany(Unroll)]);
        }

        return unrolled;
    }

    private static bool IsLoop(Entry entry) => entry.Key.Text.StartsWith("Fn::ForEach::", StringComparison.Ordinal);

    private IEnumerable<Entry> Unroll(Entry entry)
    {
        if (!IsLoop(entry))
        {
            return [entry];
        }

        return entry.Value is SequenceNode { Items: [ScalarNode variable, var collection, MappingNode body] }
            ? (source.Resolve(collection, entry.Key.Text)?.Items ?? [])
                .SelectMany(item => Unroll((MappingNode)Fill(body, variable.Text, item.Known)).Entries)
            : throw new DocumentException(entry.Key.Position, "`Fn::ForEach` takes a name, a list and a mapping", "check its arguments");
    }

    private Node Fill(Node node, string variable, string value)
    {
        source.Spend(node.Position, 1);
        return node switch
        {
            _ when Intrinsics.AsCall(node) is ("Ref", ScalarNode name) && name.Text == variable =>
                new ScalarNode(node.Position, value, false),
            SequenceNode list => new SequenceNode(node.Position, [.. list.Items.Select(item => Fill(item, variable, value))], node.Tag),
            MappingNode mapping => new MappingNode(
                node.Position,
                [.. mapping.Entries.Select(entry => new Entry(FillText(entry.Key, variable, value), Fill(entry.Value, variable, value)))],
                node.Tag),
            _ => FillText((ScalarNode)node, variable, value),
        };
    }

    private ScalarNode FillText(ScalarNode scalar, string variable, string value)
    {
        Source.CheckLength(scalar.Position, scalar.Text.Length + ((long)scalar.Text.AsSpan().Count($"{{{variable}}}") * value.Length));
        var text = scalar.Text.Replace($"${{{variable}}}", value).Replace(
            $"&{{{variable}}}",
            string.Concat(value.Where(char.IsAsciiLetterOrDigit)));
        source.Spend(scalar.Position, text.Length / Source.CharactersPerStep);
        return new ScalarNode(scalar.Position, text, scalar.IsPlain, scalar.Tag);
    }
}
