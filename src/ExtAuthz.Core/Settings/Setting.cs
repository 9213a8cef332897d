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
        _load = load;
        Node = node;
        Name = name;
        var isShownAtKey = node is MappingNode || node.IsNull;
        Position = isShownAtKey ? keyPosition ?? node.Position : node.Position;
        if (node.Tag is not null)
        {
            // Not quoted, since it may be a password that starts with `!`.
            Error("a YAML tag means nothing here", "write the value itself, in quotes if it starts with `!`");
        }
    }

    public Node Node { get; }

    /// <summary>The key of the value, or of its list.</summary>
    public string Name { get; }

    public Position Position { get; }

    /// <summary>As written, with placeholders unfilled, since they may stand for secrets.</summary>
    public string Shown => Line is { } line ? $"line {line.Number} of {NodeText.Show(Node)}" : NodeText.Show(Node);

    public string QuotedName => NodeText.ShowName(Name);

    /// <summary>A placeholder somewhere in it has no value.</summary>
    public bool IsIncomplete => NodeText.Scalars(Node).Any(scalar => !_load.Placeholders.Fill(scalar, forTemplate: false).IsComplete);

    /// <summary>True for a placeholder whose content has comments and nothing else: a list that is empty on purpose.</summary>
    public bool IsEmptyListFile => ListFileContent() is { } content && ListFile.Lines(content).Count == 0;

    /// <summary>True for a URL such as <c>http://host/${env:BASE}</c> when the variable is empty.</summary>
    public bool HasEmptyPlaceholderAsPathSegment => Node is ScalarNode url && _load.Placeholders.LeavesPathSegmentEmpty(url);

    /// <summary>Set on an item that is one line of a placeholder's content.</summary>
    private (int Number, string Text)? Line { get; init; }

    public void Error(string what, string fix) => _load.Diagnostics.Add(new Diagnostic(Position, what, fix));

    public void Warn(string what, string fix) => _load.Diagnostics.Add(Diagnostic.Warning(Position, what, fix));

    /// <summary>The fix for a name that is not among those that the file defines.</summary>
    public string Suggest(string name, IReadOnlyCollection<string> known, string whenNone = "remove it") =>
        _load.Suggest(name, known, whenNone);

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
            var name = _load.Placeholders.Fill(keyNode, forTemplate: false).Text;
            var key = new Setting(keyNode, Name, _load);
            if (seen.TryAdd(name, key.Position))
            {
                entries.Add((key, new Setting(value, name, _load, key.Position)));
            }
            else
            {
                key.Error($"duplicate key {NodeText.ShowName(keyNode.Text)}, first on line {seen[name].Line}", "keep one");
            }
        }

        return entries;
    }

    /// <summary>Where a list is expected, one value will do, and a placeholder gives its lines.</summary>
    public List<Setting> Items(bool allowNone = true)
    {
        if (Node.IsNull || (Node is SequenceNode { Items.Count: 0 } && !allowNone))
        {
            Error($"{QuotedName} is empty", allowNone ? "give it a value, or write `[]` for none" : "give it at least one value");
            return [];
        }

        return [.. WrittenItems().SelectMany(item => item.Lines())];
    }

    /// <summary>The items as the file has them, with each placeholder as one.</summary>
    public List<Setting> WrittenItems() =>
        Node is SequenceNode list ? [.. list.Items.Select(item => new Setting(item, Name, _load))] : [this];

    public string? Text(bool mayBeEmpty = false) => Convert(text => text, mayBeEmpty, forTemplate: false);

    /// <summary>For text that holds expressions. Each dollar sign that a placeholder brings in is doubled, so that it stays text.</summary>
    public T? ParseExpression<T>(Func<string, T> parse) => Convert(parse, mayBeEmpty: true, forTemplate: true);

    /// <param name="parse">Throws <see cref="SyntaxException"/> for text that it does not take.</param>
    public T? Parse<T>(Func<string, T> parse) => Convert(parse, mayBeEmpty: false, forTemplate: false);

    /// <summary>The text of the file that this setting names. A change to that file reloads the config.</summary>
    public string? FileContent() => Text() is { } path ? _load.OpenNamed(path, Position) : null;

    /// <summary>The first empty or mistyped placeholder anywhere in this setting, or null.</summary>
    /// <param name="hasOwnVariables">True for expressions and policies, where <c>${name}</c> has a meaning.</param>
    public PlaceholderFlaw? FindFlaw(bool hasOwnVariables = false)
    {
        if (Line is { } line)
        {
            return PlaceholderFlaw.InValue(((ScalarNode)Node).Text.Trim(), line.Text);
        }

        return NodeText.Scalars(Node).Select(FlawOf).FirstOrDefault(flaw => flaw is not null);

        PlaceholderFlaw? FlawOf(ScalarNode scalar)
        {
            var filled = _load.Placeholders.Fill(scalar, forTemplate: false);
            return filled.IsComplete ? filled.Flaw ?? PlaceholderFlaw.InWritten(scalar.Text, hasOwnVariables) : null;
        }
    }

    /// <summary>Warns of an empty or mistyped placeholder, and returns true if there is one. The caller must then fail closed.</summary>
    /// <param name="consequence">How it fails closed, such as <c>the key matches nobody</c>.</param>
    /// <param name="hasOwnVariables">True for expressions and policies, where <c>${name}</c> has a meaning.</param>
    public bool WarnIfUnfilled(string consequence, bool hasOwnVariables = false)
    {
        if (FindFlaw(hasOwnVariables) is not { } flaw)
        {
            return false;
        }

        Warn($"{QuotedName} {flaw.Cause}, so {consequence}", flaw.Fix);
        return true;
    }

    /// <summary>Short, and equal for settings that are equal once filled in, whatever the order of their keys.</summary>
    public string Fingerprint() => Documents.Fingerprint.Digest(FingerprintOf(Node));

    /// <summary>Builds a value once for all settings with this name and content. Only the first of them gets errors and warnings.</summary>
    public T Share<T>(Func<T> build) => _load.Share(Documents.Fingerprint.Of(Name, Fingerprint()), build);

    private string? ListFileContent()
    {
        if (Line is not null || Node is not ScalarNode scalar || !ListFile.IsOnePlaceholder(scalar.Text))
        {
            return null;
        }

        var filled = _load.Placeholders.Fill(scalar, forTemplate: false);
        return filled is { IsComplete: true, Flaw: null } ? filled.Text : null;
    }

    // Content without any item stays one value: an empty list could remove a requirement, such as a route's scopes.
    private List<Setting> Lines()
    {
        var lines = ListFileContent() is { } content ? ListFile.Lines(content) : [];
        return lines.Count == 0 ? [this] : [.. lines.Select(line => new Setting(Node, Name, _load) { Line = line })];
    }

    private string FingerprintOf(Node node)
    {
        if (node is SequenceNode list)
        {
            return "[" + Documents.Fingerprint.Of(list.Items.Select(FingerprintOf));
        }

        if (node is MappingNode mapping)
        {
            var entries = mapping.Entries.Select(entry => Documents.Fingerprint.Of(FingerprintOf(entry.Key), FingerprintOf(entry.Value)));
            return "{" + Documents.Fingerprint.OfSet(entries);
        }

        // The same text means something else when it comes from an empty placeholder, from a list file, or without quotes.
        var scalar = (ScalarNode)node;
        var filled = _load.Placeholders.Fill(scalar, forTemplate: true);
        var isList = ListFile.IsOnePlaceholder(scalar.Text) && filled.Text.AsSpan().ContainsAny('\n', '#');
        var isCapitalizedFlag = scalar.IsPlain && scalar.Text is "True" or "TRUE" or "False" or "FALSE";
        var kind = $"{filled.Flaw is null}{isList}{isCapitalizedFlag}";
        return filled.Text.Length > 100 ? $"#{kind}{filled.Digest}" : $"={kind}{filled.Text}";
    }

    private FilledText Fill(ScalarNode scalar, bool forTemplate)
    {
        if (Line is { } line)
        {
            return new FilledText(forTemplate ? line.Text.Replace("$", "$$") : line.Text);
        }

        return _load.Placeholders.Fill(scalar, forTemplate);
    }

    private T? Convert<T>(Func<string, T> parse, bool mayBeEmpty, bool forTemplate)
    {
        if (Node is not ScalarNode { IsNull: false } scalar)
        {
            ShapeErrors.ReportNotText(this);
            return default;
        }

        var filled = Fill(scalar, forTemplate);
        if (filled.Text.Length == 0 && !mayBeEmpty)
        {
            Error($"{QuotedName} is empty", "give it a value");
            return default;
        }

        try
        {
            return parse(filled.Text);
        }
        catch (SyntaxException error)
        {
            // A placeholder without a value is reported once, as that.
            if (filled.IsComplete)
            {
                Error(error.Message.Replace(SafeText.Quote(filled.Text), Shown), error.Fix);
            }

            return default;
        }
    }
}
