namespace ExtAuthz.Core.Documents;

/// <summary>A value of a YAML or JSON file, with its place. Aliases and merge keys are already resolved.</summary>
internal abstract class Node(Position position, string? tag)
{
    public Position Position { get; } = position;

    /// <summary>The YAML tag as written, such as <c>!Ref</c>.</summary>
    public string? Tag { get; } = tag;

    public virtual bool IsNull => false;
}

/// <summary>Keeps the text as written, so that <c>2.0</c> and <c>012345678901</c> never pass through a number.</summary>
internal sealed class ScalarNode(Position position, string text, bool isPlain, string? tag = null) : Node(position, tag)
{
    public string Text { get; } = text;

    /// <summary>Written without quotes, so it may stand for null, a boolean or a number.</summary>
    public bool IsPlain { get; } = isPlain;

    public override bool IsNull => IsPlain && Tag is null && Text is "" or "~" or "null" or "Null" or "NULL";
}

internal sealed class SequenceNode(Position position, IReadOnlyList<Node> items, string? tag = null) : Node(position, tag)
{
    public IReadOnlyList<Node> Items { get; } = items;
}

internal sealed class MappingNode(Position position, IReadOnlyList<Entry> entries, string? tag = null) : Node(position, tag)
{
    /// <summary>In the file's order. A duplicate key is listed twice, for the reader to report.</summary>
    public IReadOnlyList<Entry> Entries { get; } = entries;

    public Node? this[string key] => Entries.FirstOrDefault(entry => entry.Key.Text == key)?.Value;
}

internal sealed record Entry(ScalarNode Key, Node Value);
