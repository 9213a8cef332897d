using System.Globalization;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Resolving;

/// <summary>
/// A node whose function, <c>$ref</c> or include is resolved. Children are resolved only when read, so parts of a file that do not
/// concern the API cannot stop an import. A value of the wrong type is an error, and never counts as absent.
/// </summary>
internal sealed class Element(Node node, string name, Resolver resolver)
{
    public Node Node => node;

    /// <summary>The key that this is the value of.</summary>
    public string Name => name;

    public Resolver Resolver => resolver;

    public Position Position => node.Position;

    public bool IsMapping => node is MappingNode;

    public bool IsList => node is SequenceNode;

    public bool IsScalar => node is ScalarNode;

    /// <summary>May contain markers of unknown values.</summary>
    public string Text => node is ScalarNode scalar ? resolver.ReplacePlaceholders(scalar.Text, Position) : throw TypeError("one value");

    /// <summary>For a value that decides what the config contains, and so cannot be left to the environment.</summary>
    public string KnownText => FirstUnknown is { } unknown ? throw UnknownValueError(unknown) : Text;

    /// <summary>The text that CloudFormation compares: YAML's <c>True</c> is a boolean, and becomes <c>true</c>.</summary>
    public string NormalizedText => IsCapitalizedBoolean ? Text.ToLowerInvariant() : Text;

    /// <summary>
    /// For a value that the config can do without. It must be known unless functions are kept, so that a script that imports without
    /// that flag has no further variable to set.
    /// </summary>
    public string OptionalText => resolver.Values.KeepsFunctions ? Text : KnownText;

    public UnknownValue? FirstUnknown => resolver.Values.FirstUnknownIn(Text);

    public bool IsTrue => KnownText.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => throw TypeError("true or false"),
    };

    /// <summary>A number in plain notation, or text with a marker.</summary>
    public string NumberText
    {
        get
        {
            if (FirstUnknown is not null)
            {
                return Text;
            }

            if (!decimal.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            {
                throw TypeError("a number");
            }

            return number.ToString("0.######", CultureInfo.InvariantCulture);
        }
    }

    /// <summary>A single value counts as a list of one.</summary>
    public List<Element> Items
    {
        get
        {
            if (node is not SequenceNode list)
            {
                return [this];
            }

            return [.. list.Items.Select(item => resolver.Resolve(item, name)).OfType<Element>()];
        }
    }

    public List<string> Texts => Items.ConvertAll(item => item.Text);

    public IEnumerable<Member> Members =>
        Mapping.Entries.GroupBy(entry => entry.Key.Text).Select(entries => new Member([.. entries], resolver));

    public IEnumerable<Element> Keys => Members.Select(member => member.Key);

    /// <summary>True if the value, or an item of its comma-separated list, is the id of an API or of one of its parts.</summary>
    public bool RefersToApiResource =>
        Text.Split(',', StringSplitOptions.TrimEntries).Any(item => resolver.Values.AsUnknown(item) is { IsApiResource: true });

    /// <summary>The logical id of the resource that this refers to.</summary>
    public string? ResourceId => resolver.Values.AsUnknown(Text)?.ResourceId;

    private MappingNode Mapping => node as MappingNode ?? throw TypeError("a mapping");

    private bool IsCapitalizedBoolean => node is ScalarNode { IsPlain: true, Text: "True" or "TRUE" or "False" or "FALSE" };

    /// <summary>Ignores case, because OpenAPI, CloudFormation and SAM capitalize a setting differently. Null if absent.</summary>
    public Element? this[string key] => Find(key, StringComparison.OrdinalIgnoreCase);

    /// <summary>Case-sensitive, for names that the user chose.</summary>
    public Element? FindExact(string key) => Find(key, StringComparison.Ordinal);

    public Element Required(string key) => this[key] ?? throw Error($"{SafeText.Quote(name)} has no `{key}`", "add it");

    /// <summary>An empty mapping at this position, in place of an absent setting.</summary>
    public Element EmptyMapping(string? newName = null) => resolver.EmptyMapping(Position, newName ?? name);

    /// <summary>A computed value at this position.</summary>
    public Element WithText(string text) => resolver.Scalar(Position, name, text);

    public DocumentException Error(string what, string fix) => new(Position, what, fix);

    public DocumentException UnknownValueError(UnknownValue unknown) =>
        Error($"{SafeText.Quote(name)} depends on {unknown.RootCause.Description}, which is not known", $"give {unknown.SetHint}");

    public void AddNote(string text) => resolver.Report.AddNote(Position, text);

    private Element? Find(string key, StringComparison comparison)
    {
        var entries = resolver.FindEntries(Mapping, key, comparison);
        return entries.Count == 0 ? null : new Member(entries, resolver).Value;
    }

    private DocumentException TypeError(string expected)
    {
        if (IsScalar && FirstUnknown is { } unknown)
        {
            return UnknownValueError(unknown);
        }

        return Error($"{SafeText.Quote(name)} is not {expected}", "check its value and its indentation");
    }
}
