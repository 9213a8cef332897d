using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Sources;

/// <summary>The file being imported, with all that it takes to resolve its nodes, and the limits on that work.</summary>
internal sealed partial class Source
{
    public const int MaxSteps = 3_000_000;
    public const int MaxTextLength = 1_000_000;
    public const int CharactersPerStep = 50;

    private const int MaxNesting = 2 * Document.MaxDepth;
    private const int SmallMapping = 16;

    private readonly Dictionary<MappingNode, ILookup<string, Entry>> _indexes = [];
    private readonly Intrinsics _intrinsics;
    private readonly Loops _loops;
    private Position? _exhaustedAt;
    private long _steps;
    private int _nesting;

    public Source(string path, DeploymentValues values, Report report)
    {
        (Values, Report) = (values, report);
        (Links, References, Conditions) = (new Links(this, new NearbyFiles(path)), new References(this), new Conditions(this));
        (_intrinsics, _loops) = (new Intrinsics(this), new Loops(this));
    }

    public DeploymentValues Values { get; }

    public Report Report { get; }

    public Links Links { get; }

    public References References { get; }

    public Conditions Conditions { get; }

    /// <summary>The root of the CloudFormation template. Null for an OpenAPI file on its own.</summary>
    public Element? Template { get; set; }

    /// <summary>Null for a null and for <c>AWS::NoValue</c>.</summary>
    public Element? Resolve(Node node, string name)
    {
        Spend(node.Position, 1 + (node is MappingNode mapping ? mapping.Entries.Count / SmallMapping : 0));
        if (_nesting >= MaxNesting)
        {
            throw new DocumentException(node.Position, $"references form a cycle, or a chain of more than {MaxNesting}", "break it");
        }

        _nesting++;
        try
        {
            return Intrinsics.AsCall(node) is var (function, argument) ? _intrinsics.Call(function, argument, name)
                : node is MappingNode plain ? Links.Follow(_loops.Unroll(plain), name)
                : node.IsNull ? null
                : new Element(node, name, this);
        }
        finally
        {
            _nesting--;
        }
    }

    public Element Empty(Position position, string name) => new(new MappingNode(position, []), name, this);

    public Element Scalar(Position position, string name, string text)
    {
        Spend(position, 1 + (text.Length / CharactersPerStep));
        return new Element(new ScalarNode(position, text, isPlain: false), name, this);
    }

    public Element List(Position position, string name, IEnumerable<string> texts) =>
        new(new SequenceNode(position, [.. texts.Select(text => Scalar(position, name, text).Node)]), name, this);

    /// <summary>Reads a document that is written as a string, keeping its lines near to the file's.</summary>
    public Element Unpack(Element element)
    {
        if (element.Node is not ScalarNode || Values.Whole(element.Text) is not null)
        {
            return element;
        }

        var linesBefore = element.Position.Line - (element.Text.Contains('\n') ? 0 : 1);
        Spend(element.Position, (linesBefore + element.Text.Length) / CharactersPerStep);
        return Resolve(Document.Parse(new string('\n', linesBefore) + element.Text, element.Position.File), element.Name) ?? element;
    }

    public IEnumerable<Entry> EntriesNamed(MappingNode mapping, string key)
    {
        if (mapping.Entries.Count <= SmallMapping)
        {
            return mapping.Entries;
        }

        if (!_indexes.TryGetValue(mapping, out var index))
        {
            index = _indexes[mapping] = mapping.Entries.ToLookup(entry => entry.Key.Text, StringComparer.OrdinalIgnoreCase);
        }

        return index[key];
    }

    /// <summary>Marks dynamic references, and in an OpenAPI file on its own each <c>${name}</c> and <c>{{name}}</c>.</summary>
    public string MarkPlaceholders(string text, Position position)
    {
        Spend(position, text.Length / CharactersPerStep);
        text = DynamicReference().Replace(text, match => Values.Text(
            new Unknown(match.Value, Values.Show(match.Groups[1].Value), $"the value of {SafeText.Quote(Values.Show(match.Value))}")));
        return Template is null
            ? ToolPlaceholder().Replace(TerraformText.Restore(text), match => References.Text(match.Groups[1].Value))
            : text;
    }

    public static void CheckLength(Position position, long length)
    {
        if (length > MaxTextLength)
        {
            throw new DocumentException(position, $"this makes a value of more than {MaxTextLength} characters", "shorten it");
        }
    }

    public void Spend(Position position, long steps)
    {
        if ((_steps += steps) > MaxSteps)
        {
            _exhaustedAt ??= position;
            throw new DocumentException(
                _exhaustedAt.Value,
                $"the file takes more than {MaxSteps} steps to resolve",
                "simplify or split it");
        }
    }

    [GeneratedRegex(@"\{\{resolve:[a-z-]+:([^{}]+)\}\}")]
    private static partial Regex DynamicReference();

    [GeneratedRegex(
        @"\$\{(?!(?:stageVariables|request|context)[.\[])(?<1>(?:AWS::)?" + TerraformText.Expression + @")\}"
        + @"|\{\{ ?(?<1>[A-Za-z_][\w.-]*) ?\}\}")]
    private static partial Regex ToolPlaceholder();
}
