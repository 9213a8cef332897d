namespace ExtAuthz.Import.Parsing;

internal static class NodeEquality
{
    /// <summary>Compares what is written, whatever its position and quoting.</summary>
    /// <param name="first">One node.</param>
    /// <param name="second">The other.</param>
    /// <param name="countStep">Called for each pair of nodes, so that the caller can bound the work.</param>
    public static bool AreEqual(Node first, Node second, Action countStep)
    {
        countStep();
        if (first.Tag != second.Tag || first.IsNull != second.IsNull)
        {
            return false;
        }

        if (first is ScalarNode firstScalar && second is ScalarNode secondScalar)
        {
            return firstScalar.Text == secondScalar.Text;
        }

        var firstChildren = ChildrenOf(first);
        var secondChildren = ChildrenOf(second);
        return first.GetType() == second.GetType()
            && firstChildren.Count == secondChildren.Count
            && firstChildren.Zip(secondChildren).All(pair => AreEqual(pair.First, pair.Second, countStep));
    }

    /// <summary>True for a null, and for mappings and lists that contain nothing else.</summary>
    public static bool HasNoValues(Node node) => node switch
    {
        MappingNode mapping => mapping.Entries.All(entry => HasNoValues(entry.Value)),
        SequenceNode list => list.Items.Count == 0,
        _ => node.IsNull,
    };

    // A mapping's keys and values in turn, sorted by key.
    private static IReadOnlyList<Node> ChildrenOf(Node node)
    {
        if (node is not MappingNode mapping)
        {
            return (node as SequenceNode)?.Items ?? [];
        }

        List<Node> children = [];
        foreach (var entry in mapping.Entries.OrderBy(entry => entry.Key.Text, StringComparer.Ordinal))
        {
            children.Add(entry.Key);
            children.Add(entry.Value);
        }

        return children;
    }
}
