using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace ExtAuthz.Core.Documents;

/// <summary>Builds nodes from the parser's events, so that depth and aliases are bounded before anything is expanded.</summary>
internal sealed class YamlNodeReader(Parser parser, string file)
{
    /// <summary>What aliases may add in all, in characters, with <see cref="NodeWeight"/> more for each value.</summary>
    private const long MaxAliasWeight = TextFile.MaxBytes;
    private const int NodeWeight = 20;
    private const string StandardTag = "tag:yaml.org,2002:";

    private readonly Dictionary<string, Measured> _anchors = [];
    private readonly TextPool _texts = new();
    private long _aliasWeight;

    public static Node Read(string text, string file)
    {
        var parser = new Parser(new StringReader(text));
        var reader = new YamlNodeReader(parser, file);
        try
        {
            return reader.ReadStream();
        }
        catch (YamlException error)
        {
            throw new YamlErrors(text).Describe(error, reader.At(error.Start));
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or FormatException or OverflowException)
        {
            // The scanner reports some unclosed brackets and bad escapes this way, with no place.
            throw new YamlErrors(text).DescribeUnplaced(reader.At(parser.Current?.End ?? Mark.Empty));
        }
    }

    private Node ReadStream()
    {
        parser.Consume<StreamStart>();
        Node? root = null;
        while (parser.TryConsume<DocumentStart>(out _))
        {
            var node = ReadNode(depth: 0).Node;
            parser.Consume<DocumentEnd>();
            if (node.IsNull)
            {
                continue;
            }

            if (root is not null)
            {
                throw new DocumentException(node.Position, "a second document starts here", "keep one document in a file");
            }

            root = node;
        }

        return root ?? new ScalarNode(new Position(file, 1, 1), "", isPlain: true);
    }

    private Measured ReadNode(int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            return Resolve(alias, depth);
        }

        var start = parser.Consume<NodeEvent>();

        // The parser gives no place to the mapping that `[a: b]` holds, so its first key stands in.
        var isUnplaced = start is MappingStart && start.Start == Mark.Empty;
        var position = At(isUnplaced ? parser.Current!.Start : start.Start);
        var tag = start.Tag.IsEmpty || start.Tag.Value.StartsWith(StandardTag, StringComparison.Ordinal) ? null : start.Tag.Value;
        var result = start switch
        {
            Scalar scalar => ReadScalar(scalar, position, tag),
            _ when depth >= Document.MaxDepth => throw Document.TooDeep(position),
            SequenceStart => ReadChildren<SequenceEnd>(depth, items => new SequenceNode(position, items.ToArray(), tag)),
            _ => ReadChildren<MappingEnd>(depth, items => new MappingNode(position, Pair(items).ToArray(), tag)),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor.Value] = result;
        }

        return result;
    }

    private static bool IsPlain(Scalar scalar) => scalar.Style == ScalarStyle.Plain && scalar.Tag != StandardTag + "str";

    private Measured ReadScalar(Scalar scalar, Position position, string? tag)
    {
        var node = new ScalarNode(position, _texts.Share(scalar.Value), IsPlain(scalar), tag);
        return new Measured(node, scalar.Value.Length + NodeWeight, Height: 0);
    }

    private Measured ReadChildren<TEnd>(int depth, Func<List<Node>, Node> build)
        where TEnd : ParsingEvent
    {
        List<Node> children = [];
        long weight = NodeWeight;
        var height = 0;
        while (!parser.TryConsume<TEnd>(out _))
        {
            var child = ReadNode(depth + 1);
            children.Add(child.Node);
            weight += child.Weight;
            height = Math.Max(height, child.Height);
        }

        return new Measured(build(children), weight, height + 1);
    }

    private Measured Resolve(AnchorAlias alias, int depth)
    {
        var position = At(alias.Start);
        if (!_anchors.TryGetValue(alias.Value.Value, out var target))
        {
            // Not quoted, since it may be a password that starts with `*`.
            throw new DocumentException(position, "this alias has no finished anchor", "define it above, or put the value in quotes");
        }

        _aliasWeight += target.Weight;
        if (_aliasWeight > MaxAliasWeight)
        {
            throw new DocumentException(position, "aliases expand to more than 20 MB", "use fewer aliases of aliases");
        }

        return depth + target.Height > Document.MaxDepth ? throw Document.TooDeep(position) : target;
    }

    private static List<Entry> Pair(List<Node> items)
    {
        List<Entry> entries = [];
        List<Node> merged = [];
        for (var i = 0; i < items.Count; i += 2)
        {
            if (items[i] is not ScalarNode key)
            {
                // An unquoted `{{ name }}` is a mapping whose key is a mapping.
                var fix = items[i] is MappingNode ? "if this is `{{ ... }}`, render the template first" : "put quotes around it";
                throw new DocumentException(items[i].Position, "a key must be text", fix);
            }

            if (key is { Text: "<<", IsPlain: true })
            {
                merged.AddRange(items[i + 1] is SequenceNode sources ? sources.Items : [items[i + 1]]);
            }
            else
            {
                entries.Add(new Entry(key, items[i + 1]));
            }
        }

        return merged.Count == 0 ? entries : Merge(entries, merged);
    }

    // A mapping's own keys win over merged ones, and an earlier source over a later one.
    private static List<Entry> Merge(List<Entry> entries, List<Node> sources)
    {
        var taken = entries.Select(entry => entry.Key.Text).ToHashSet();
        foreach (var source in sources)
        {
            var mapping = source as MappingNode ?? throw new DocumentException(source.Position, "`<<` merges only mappings", "name one");
            entries.AddRange(mapping.Entries.Where(entry => !taken.Contains(entry.Key.Text)));
            taken.UnionWith(mapping.Entries.Select(entry => entry.Key.Text));
        }

        return entries;
    }

    private Position At(Mark mark) => new(file, (int)mark.Line, (int)mark.Column);

    private readonly record struct Measured(Node Node, long Weight, int Height);
}
