using System.Runtime.InteropServices;

namespace ExtAuthz.Core.Paths;

/// <summary>Finds the patterns that match a path, at a cost that depends on the path and not on the number of routes.</summary>
internal sealed class PatternTrie<T>(StringComparer comparer)
{
    private readonly TrieNode _root = new();

    public void Add(PathPattern pattern, T value)
    {
        var node = _root;
        foreach (var segment in pattern.Segments)
        {
            node = GetOrAddChild(node, segment);
        }

        if (pattern.IsFull)
        {
            node.Full ??= new List<T>(capacity: 1);
            node.Full.Add(value);
        }
        else
        {
            node.Greedy ??= new List<T>(capacity: 1);
            node.Greedy.Add(value);
        }
    }

    /// <summary>
    /// Every full pattern that matches the path, and every greedy one whose fixed part starts the path or is all of it.
    /// The caller checks the method and the trailing slash.
    /// </summary>
    public List<T> Find(ReadOnlySpan<string> segments)
    {
        List<T> found = [];
        Collect(_root, segments, found);
        return found;
    }

    private static void Collect(TrieNode node, ReadOnlySpan<string> rest, List<T> found)
    {
        AddAll(found, node.Greedy);
        if (rest.IsEmpty)
        {
            AddAll(found, node.Full);
            return;
        }

        if (node.Literals is not null && node.Literals.TryGetValue(rest[0], out var literal))
        {
            Collect(literal, rest[1..], found);
        }

        if (node.Variable is not null && rest[0].Length > 0)
        {
            Collect(node.Variable, rest[1..], found);
        }
    }

    // AddRange would cast to an interface, which is slow in a native binary.
    private static void AddAll(List<T> found, List<T>? values)
    {
        foreach (var value in CollectionsMarshal.AsSpan(values))
        {
            found.Add(value);
        }
    }

    private TrieNode GetOrAddChild(TrieNode node, Segment segment)
    {
        if (!segment.IsLiteral)
        {
            return node.Variable ??= new TrieNode();
        }

        node.Literals ??= new Dictionary<string, TrieNode>(comparer);
        if (!node.Literals.TryGetValue(segment.Text, out var child))
        {
            child = new TrieNode();
            node.Literals.Add(segment.Text, child);
        }

        return child;
    }

    private sealed class TrieNode
    {
        public Dictionary<string, TrieNode>? Literals { get; set; }

        public TrieNode? Variable { get; set; }

        public List<T>? Full { get; set; }

        public List<T>? Greedy { get; set; }
    }
}
