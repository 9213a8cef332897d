using System.Text.RegularExpressions;
using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Resolving;

/// <summary>
/// Turns the nodes of a file into elements: calls functions, follows links and expands loops. Each nested stack has its own.
/// </summary>
internal sealed partial class Resolver
{
    // A larger mapping gets an index.
    private const int MaxScannedEntries = 16;

    private readonly Dictionary<MappingNode, ILookup<string, Entry>> _indexes = [];
    private readonly IntrinsicFunctions _functions;
    private readonly ForEachLoops _loops;

    public Resolver(IInputFiles files, DeploymentValues values, ImportReport report)
        : this(values, report, new WorkLimit(), files, new StackOutputs())
    {
    }

    public Resolver(NestedStackLink link)
        : this(link.Parent.Values, link.Parent.Report, link.Parent.Work, link.Parent.Files, link.Parent.Outputs)
    {
        Link = link;
    }

    private Resolver(DeploymentValues values, ImportReport report, WorkLimit work, IInputFiles files, StackOutputs outputs)
    {
        Values = values;
        Report = report;
        Work = work;
        Files = files;
        Outputs = outputs;
        Links = new DocumentLinks(this, files);
        NestedTemplates = new NestedTemplates(this);
        References = new References(this);
        Conditions = new Conditions(this);
        _functions = new IntrinsicFunctions(this);
        _loops = new ForEachLoops(this);
    }

    public DeploymentValues Values { get; }

    public ImportReport Report { get; }

    public WorkLimit Work { get; }

    public IInputFiles Files { get; }

    public StackOutputs Outputs { get; }

    /// <summary>Null unless this resolves the template of a nested stack.</summary>
    public NestedStackLink? Link { get; }

    public NestedTemplates NestedTemplates { get; }

    public DocumentLinks Links { get; }

    public References References { get; }

    public Conditions Conditions { get; }

    /// <summary>The root of the CloudFormation template. Null for a standalone OpenAPI file.</summary>
    public Element? Template { get; set; }

    /// <summary>Makes a name of this template unique among all the templates: <c>Orders.Api</c>.</summary>
    public string Qualify(string name) => Link?.IdPrefix + name;

    /// <summary>Null for a YAML null and for <c>AWS::NoValue</c>.</summary>
    public Element? Resolve(Node node, string name)
    {
        var entryCount = (node as MappingNode)?.Entries.Count ?? 0;
        Work.Spend(node.Position, 1 + (entryCount / MaxScannedEntries));
        return Work.Nest(node.Position, "references", () =>
        {
            if (FunctionCall.From(node) is { } call)
            {
                return _functions.Evaluate(call, name);
            }

            if (node is MappingNode mapping)
            {
                return Links.Follow(_loops.Expand(mapping), name);
            }

            return node.IsNull ? null : new Element(node, name, this);
        });
    }

    public Element EmptyMapping(Position position, string name) => new(new MappingNode(position, []), name, this);

    public Element Scalar(Position position, string name, string text)
    {
        Work.Spend(position);
        Work.SpendOnText(position, text.Length);
        return new Element(new ScalarNode(position, text, isPlain: false), name, this);
    }

    public Element List(Position position, string name, IEnumerable<string> texts)
    {
        var items = texts.Select(text => Scalar(position, name, text).Node).ToList();
        return new Element(new SequenceNode(position, items), name, this);
    }

    /// <summary>Parses a document that is written as a string. Any other element is returned as it is.</summary>
    public Element ParseEmbedded(Element element)
    {
        if (element.Node is not ScalarNode || Values.AsUnknown(element.Text) is not null)
        {
            return element;
        }

        // Blank lines in front keep the line numbers close to those of the file. A block scalar starts below its key.
        var isBlockScalar = element.Text.Contains('\n');
        var linesBefore = isBlockScalar ? element.Position.Line : element.Position.Line - 1;
        Work.SpendOnText(element.Position, linesBefore + element.Text.Length);
        var root = Document.Parse(new string('\n', linesBefore) + element.Text, element.Position.File);
        return Resolve(root, element.Name) ?? element;
    }

    public List<Entry> FindEntries(MappingNode mapping, string key, StringComparison comparison)
    {
        var candidates = mapping.Entries.Count <= MaxScannedEntries ? mapping.Entries : IndexOf(mapping)[key];
        return [.. candidates.Where(entry => entry.Key.Text.Equals(key, comparison))];
    }

    /// <summary>
    /// Replaces dynamic references with markers, and in a standalone OpenAPI file <c>${name}</c> and <c>{{name}}</c> too.
    /// </summary>
    public string ReplacePlaceholders(string text, Position position)
    {
        Work.SpendOnText(position, text.Length);
        text = DynamicReference().Replace(text, ResolveDynamicReference);
        if (Template is not null)
        {
            return text;
        }

        return ToolPlaceholder().Replace(TerraformTemplate.Unmask(text), match => References.ResolveToText(match.Groups["name"].Value));
    }

    private string ResolveDynamicReference(Match reference)
    {
        var name = Values.Display(reference.Groups["name"].Value);
        var description = $"the value of {SafeText.Quote(Values.Display(reference.Value))}";
        return Values.ValueOrMarker(new UnknownValue(reference.Value, name, description));
    }

    private ILookup<string, Entry> IndexOf(MappingNode mapping)
    {
        if (!_indexes.TryGetValue(mapping, out var index))
        {
            index = mapping.Entries.ToLookup(entry => entry.Key.Text, StringComparer.OrdinalIgnoreCase);
            _indexes[mapping] = index;
        }

        return index;
    }

    [GeneratedRegex(@"\{\{resolve:[a-z-]+:(?<name>[^{}]+)\}\}")]
    private static partial Regex DynamicReference();

    [GeneratedRegex(
        @"\$\{(?!(?:stageVariables|request|context)[.\[])(?<name>(?:AWS::)?" + TerraformTemplate.ExpressionPattern + @")\}"
        + @"|\{\{ ?(?<name>[A-Za-z_][\w.-]*) ?\}\}")]
    private static partial Regex ToolPlaceholder();
}
