using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>Shows the nodes of a user's file in messages.</summary>
internal static class NodeText
{
    private const int MaxItemsShown = 20;
    private const int MaxListLength = 400;
    private const int ShortestRandomRun = 16;

    public static string Show(Node node)
    {
        if (node is ScalarNode scalar)
        {
            return SafeText.Quote(scalar.Text);
        }

        if (node is SequenceNode list)
        {
            var items = string.Join(", ", list.Items.Take(MaxItemsShown).Select(Show));
            return $"[{SafeText.Shorten(items, MaxListLength)}]";
        }

        return "{...}";
    }

    /// <summary>Quotes a key, unless it looks like a secret that was written in a key's place.</summary>
    public static string ShowName(string name) => LooksLikeSecret(name) ? "(a key that may be a secret)" : SafeText.Quote(name);

    /// <summary>Every scalar in the node, keys too.</summary>
    public static IEnumerable<ScalarNode> Scalars(Node node)
    {
        if (node is SequenceNode list)
        {
            return list.Items.SelectMany(Scalars);
        }

        if (node is MappingNode mapping)
        {
            return mapping.Entries.SelectMany(entry => Scalars(entry.Value).Prepend(entry.Key));
        }

        return [(ScalarNode)node];
    }

    // Names are words. A secret has a long run of letters with digits among them, or is a UUID.
    private static bool LooksLikeSecret(string name)
    {
        if (name.Contains(' '))
        {
            return false;
        }

        var runs = name.Split('-', '_', '.', ':');
        return Guid.TryParse(name, out _) || Array.Exists(runs, run => run.Length >= ShortestRandomRun && run.Count(char.IsAsciiDigit) > 2);
    }
}
