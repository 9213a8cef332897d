using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>
/// One value of a user's file. A reader that finds it wrong records an error and gets null, then reads on,
/// so that the user sees all errors at once. What was read from a file with errors is never used.
/// </summary>
internal sealed class Setting
{
    private readonly FileLoadContext _load;

    public Setting(Node node, string name, FileLoadContext load, Position? keyPosition = null)
    {
        (Node, Name, _load) = (node, name, load);
        Position = node is MappingNode || node.IsNull ? keyPosition ?? node.Position : node.Position;
        if (node.Tag is not null)
        {
            // Not quoted, since it may be a password that starts with `!`.
            Error("a YAML tag means nothing here", "write the value itself, in quotes if it starts with `!`");
        }
    }

    public Node Node { get; }

    /// <summary>The key under which the value, or its list, stands.</summary>
    public string Name { get; }

    public Position Position { get; }

    /// <summary>As written, with placeholders unfilled, since they may stand for secrets.</summary>
    public string Shown => Show(Node);

    public string QuotedName => SafeText.Quote(Name);

    /// <summary>A placeholder somewhere in it has no value.</summary>
    public bool IsIncomplete => HasGap(Node);

    public void Error(string what, string fix) => _load.Diagnostics.Add(new Diagnostic(Position, what, fix));

    public void Warn(string what, string fix) => _load.Diagnostics.Add(new Diagnostic(Position, what, fix, IsWarning: true));

    public Section Section(params string[] keys) => new(this, keys);

    /// <summary>The entries of a mapping, each key once. No value counts as no entries.</summary>
    public List<(Setting Key, Setting Value)> Entries(StringComparer? comparer = null)
    {
        List<(Setting, Setting)> entries = [];
        if (Node is not MappingNode mapping)
        {
            if (!Node.IsNull)
            {
                Error($"{QuotedName} must be a mapping", "write `key: value` pairs, with a space after each colon");
            }

            return entries;
        }

        var seen = new Dictionary<string, Position>(comparer);
        foreach (var (keyNode, value) in mapping.Entries)
        {
            var name = _load.Fill(keyNode, forTemplate: false).Text;
            var key = new Setting(keyNode, Name, _load);
            if (seen.TryAdd(name, key.Position))
            {
                entries.Add((key, new Setting(value, name, _load, key.Position)));
            }
            else
            {
                key.Error($"duplicate key {key.Shown}, first on line {seen[name].Line}", "keep one");
            }
        }

        return entries;
    }

    /// <summary>Where a list is expected, one value will do.</summary>
    public List<Setting> Items(bool allowNone = true)
    {
        if (Node.IsNull || (Node is SequenceNode { Items: [] } && !allowNone))
        {
            Error($"{QuotedName} is empty", allowNone ? "give it a value, or write `[]` for none" : "give it at least one value");
            return [];
        }

        return Node is SequenceNode list ? [.. list.Items.Select(item => new Setting(item, Name, _load))] : [this];
    }

    public string? Text(bool mayBeEmpty = false) => Convert(text => text, mayBeEmpty, forTemplate: false);

    /// <summary>For text that holds expressions. Each dollar sign that a placeholder brings in is doubled, so that it stays text.</summary>
    public T? ParseExpression<T>(Func<string, T> parse) => Convert(parse, mayBeEmpty: true, forTemplate: true);

    /// <param name="parse">Throws <see cref="SyntaxException"/> for text that it does not take.</param>
    public T? Parse<T>(Func<string, T> parse) => Convert(parse, mayBeEmpty: false, forTemplate: false);

    /// <summary>The text of the file that this setting names. A change to that file reloads the config.</summary>
    public string? FileContent() => Text() is { } path ? _load.OpenNamed(path, Position) : null;

    /// <summary>Equal for settings that are equal once filled in, whatever the order of their keys.</summary>
    public string Fingerprint() => FingerprintOf(Node);

    private static string Show(Node node) => node switch
    {
        ScalarNode scalar => SafeText.Quote(scalar.Text),
        SequenceNode list => $"[{SafeText.Shorten(string.Join(", ", list.Items.Take(20).Select(Show)), 400)}]",
        _ => "{...}",
    };

    private bool HasGap(Node node) => node switch
    {
        SequenceNode list => list.Items.Any(HasGap),
        MappingNode mapping => mapping.Entries.Any(entry => HasGap(entry.Key) || HasGap(entry.Value)),
        _ => !_load.Fill((ScalarNode)node, forTemplate: false).IsComplete,
    };

    private string FingerprintOf(Node node) => node switch
    {
        SequenceNode list => "[" + Documents.Fingerprint.Of(list.Items.Select(FingerprintOf)),
        MappingNode mapping => "{" + Documents.Fingerprint.OfSet(
            mapping.Entries.Select(entry => Documents.Fingerprint.Of(FingerprintOf(entry.Key), FingerprintOf(entry.Value)))),
        _ => "=" + _load.Fill((ScalarNode)node, forTemplate: true).Text,
    };

    private T? Convert<T>(Func<string, T> parse, bool mayBeEmpty, bool forTemplate)
    {
        if (Node is not ScalarNode { IsNull: false } scalar)
        {
            Error(
                Node.IsNull ? $"{QuotedName} has no value" : $"{QuotedName} takes plain text here, not a list or a mapping",
                Node.IsNull ? "give it one, or remove it" : "write one value, in quotes if it holds brackets, braces or `: `");
            return default;
        }

        var (text, isComplete) = _load.Fill(scalar, forTemplate);
        try
        {
            return text.Length > 0 || mayBeEmpty ? parse(text) : throw new SyntaxException($"{QuotedName} is empty", "give it a value");
        }
        catch (SyntaxException error)
        {
            // A placeholder without a value is reported once, as that.
            if (isComplete)
            {
                Error(error.Message.Replace(SafeText.Quote(text), Shown), error.Fix);
            }

            return default;
        }
    }
}
