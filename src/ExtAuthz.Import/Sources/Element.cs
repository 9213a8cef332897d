using System.Globalization;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Sources;

/// <summary>
/// A node with its function, <c>$ref</c> or include resolved. Its children are resolved when they are read, so the parts of a file
/// that say nothing about the API cannot stop an import. A wrong shape is an error and never an absent value.
/// </summary>
internal sealed class Element(Node node, string name, Source source)
{
    public Node Node => node;

    /// <summary>The key that it stands under.</summary>
    public string Name => name;

    public Source Source => source;

    public Position Position => node.Position;

    public bool IsMapping => node is MappingNode;

    /// <summary>May hold the marks of unknown values.</summary>
    public string Text => node is ScalarNode scalar ? source.MarkPlaceholders(scalar.Text, Position) : throw Shape("one value");

    /// <summary>For a value that decides what is written, and so cannot be left to the environment.</summary>
    public string Known => source.Values.First(Text) is { } unknown ? throw Undecided(unknown) : Text;

    public bool Flag => Known.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => throw Shape("true or false"),
    };

    public string Number => !source.Values.IsKnown(Text) ? Text
        : decimal.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number.ToString("0.######", CultureInfo.InvariantCulture)
            : throw Shape("a number");

    /// <summary>One value is a list of one.</summary>
    public List<Element> Items =>
        node is SequenceNode sequence ? [.. sequence.Items.Select(item => source.Resolve(item, name)).OfType<Element>()] : [this];

    public List<string> Texts => Items.ConvertAll(item => item.Text);

    public IEnumerable<Member> Members
    {
        get
        {
            HashSet<string> seen = [];
            return Entries.Select(entry => seen.Add(entry.Key.Text) ? new Member(entry, source) : throw Repeated(entry));
        }
    }

    /// <summary>For a look at a mapping that decides nothing, so that a repeated key does no harm.</summary>
    public IEnumerable<Element> Keys => Entries.Select(entry => new Member(entry, source).Key);

    /// <summary>The logical id of the resource that this points at.</summary>
    public string? Resource => source.Values.Whole(Text)?.Resource;

    private IReadOnlyList<Entry> Entries => (node as MappingNode ?? throw Shape("a mapping")).Entries;

    /// <summary>Ignores case, since OpenAPI, CloudFormation and SAM spell one setting in different ways. Null when absent.</summary>
    public Element? this[string key] => Find(key, StringComparison.OrdinalIgnoreCase);

    /// <summary>For a name that the user chose, in which case counts.</summary>
    public Element? Named(string key) => Find(key, StringComparison.Ordinal);

    public Element Required(string key) => this[key] ?? throw Error($"{SafeText.Quote(name)} has no `{key}`", "add it");

    /// <summary>For mappings about access, where a key that is passed over could be protection that is lost.</summary>
    public Element Only(params string[] keys) =>
        Members.FirstOrDefault(member => !keys.Contains(member.Name, StringComparer.OrdinalIgnoreCase)) is { } stray
            ? throw stray.Key.Error(
                $"unknown key {SafeText.Quote(stray.Name)} in {SafeText.Quote(name)}, which may be protection",
                Spelling.Closest(stray.Name, keys) is { } near ? $"did you mean `{near}`?" : "remove it if it is not")
            : this;

    public DocumentException Error(string what, string fix) => new(Position, what, fix);

    public DocumentException Undecided(Unknown unknown) =>
        Error($"{SafeText.Quote(name)} depends on {(unknown.Cause ?? unknown).Purpose}, which is not known", $"give {unknown.SetHint}");

    public void Note(string text) => source.Report.Note(Position, text);

    private static DocumentException Repeated(Entry entry) =>
        new(entry.Key.Position, $"{SafeText.Quote(entry.Key.Text)} stands twice, and readers disagree on which counts", "keep one");

    private Element? Find(string key, StringComparison comparison)
    {
        var mapping = node as MappingNode ?? throw Shape("a mapping");
        return source.EntriesNamed(mapping, key).Where(entry => entry.Key.Text.Equals(key, comparison)).Take(2).ToList() switch
        {
            [] => null,
            [var entry] => source.Resolve(entry.Value, entry.Key.Text),
            var entries => throw Repeated(entries[1]),
        };
    }

    private DocumentException Shape(string wanted) => node is ScalarNode && source.Values.First(Text) is { } unknown
        ? Undecided(unknown)
        : Error($"{SafeText.Quote(name)} is not {wanted}", "check its value and its indentation");
}

/// <summary>One key of a mapping. The value is resolved only if it is asked for.</summary>
internal sealed class Member(Entry entry, Source source)
{
    public string Name => entry.Key.Text;

    public Element Key => new(entry.Key, Name, source);

    public Element? Value => source.Resolve(entry.Value, Name);

    public bool IsBlank => entry.Value.IsNull;

    /// <summary>For keys that may stand with nothing under them.</summary>
    public Element Mapping => Value ?? source.Empty(entry.Key.Position, Name);
}
