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

    public IEnumerable<Member> Members
    {
        get
        {
            HashSet<string> seen = [];
            foreach (var entry in Mapping.Entries)
            {
                if (!seen.Add(entry.Key.Text))
                {
                    throw DuplicateKeyError(entry);
                }

                yield return new Member(entry, resolver);
            }
        }
    }

    /// <summary>Includes duplicates. For callers that read no values, where a duplicate is harmless.</summary>
    public IEnumerable<Element> Keys => Mapping.Entries.Select(entry => new Member(entry, resolver).Key);

    /// <summary>The logical id of the resource that this refers to.</summary>
    public string? ResourceId => resolver.Values.AsUnknown(Text)?.ResourceId;

    private MappingNode Mapping => node as MappingNode ?? throw TypeError("a mapping");

    private bool IsCapitalizedBoolean => node is ScalarNode { IsPlain: true, Text: "True" or "TRUE" or "False" or "FALSE" };

    /// <summary>Ignores case, because OpenAPI, CloudFormation and SAM capitalize a setting differently. Null if absent.</summary>
    public Element? this[string key] => Find(key, StringComparison.OrdinalIgnoreCase);

    /// <summary>Case-sensitive, for names that the user chose.</summary>
    public Element? FindExact(string key) => Find(key, StringComparison.Ordinal);

    public Element Required(string key) => this[key] ?? throw Error($"{SafeText.Quote(name)} has no `{key}`", "add it");

    /// <summary>For mappings of access settings, where ignoring a key could drop protection.</summary>
    public Element RejectUnknownKeys(params string[] knownKeys)
    {
        var unknown = Members.FirstOrDefault(member => !knownKeys.Contains(member.Name, StringComparer.OrdinalIgnoreCase));
        if (unknown is null)
        {
            return this;
        }

        var suggestion = Spelling.Closest(unknown.Name, knownKeys);
        throw unknown.Key.Error(
            $"unknown key {SafeText.Quote(unknown.Name)} in {SafeText.Quote(name)}, which may be an access setting",
            suggestion is null ? "remove it if it is not" : $"did you mean `{suggestion}`?");
    }

    /// <summary>An empty mapping at this position, in place of an absent setting.</summary>
    public Element EmptyMapping(string? newName = null) => resolver.EmptyMapping(Position, newName ?? name);

    /// <summary>A computed value at this position.</summary>
    public Element WithText(string text) => resolver.Scalar(Position, name, text);

    public DocumentException Error(string what, string fix) => new(Position, what, fix);

    public DocumentException UnknownValueError(UnknownValue unknown) =>
        Error($"{SafeText.Quote(name)} depends on {unknown.RootCause.Description}, which is not known", $"give {unknown.SetHint}");

    public void AddNote(string text) => resolver.Report.AddNote(Position, text);

    private static DocumentException DuplicateKeyError(Entry entry) =>
        new(entry.Key.Position, $"duplicate key {SafeText.Quote(entry.Key.Text)}: parsers disagree on which value wins", "keep one");

    private Element? Find(string key, StringComparison comparison)
    {
        var entries = resolver.FindEntries(Mapping, key, comparison);
        if (entries.Count == 0)
        {
            return null;
        }

        if (entries.Count > 1)
        {
            throw DuplicateKeyError(entries[1]);
        }

        return resolver.Resolve(entries[0].Value, entries[0].Key.Text);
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
