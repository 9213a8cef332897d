using ExtAuthz.Core.Documents;

namespace ExtAuthz.EnvoyConfig;

/// <summary>Walks a parsed YAML file. A key that is absent, or a value of another kind, gives null or an empty list.</summary>
internal static class NodeLookup
{
    public static Node? Find(this Node? node, params string[] keys)
    {
        foreach (var key in keys)
        {
            node = (node as MappingNode)?[key];
        }

        return node;
    }

    public static string? FindText(this Node? node, params string[] keys) => (node.Find(keys) as ScalarNode)?.Text;

    public static IReadOnlyList<Node> FindItems(this Node? node, params string[] keys) => (node.Find(keys) as SequenceNode)?.Items ?? [];

    public static Node? FindFirstItem(this Node? node, params string[] keys)
    {
        var items = node.FindItems(keys);
        return items.Count > 0 ? items[0] : null;
    }

    public static IReadOnlyList<Entry> FindEntries(this Node? node, params string[] keys) =>
        (node.Find(keys) as MappingNode)?.Entries ?? [];
}
