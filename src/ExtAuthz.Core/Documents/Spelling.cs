namespace ExtAuthz.Core.Documents;

/// <summary>Suggests the word that a typing error was meant to be.</summary>
internal static class Spelling
{
    private const int MaxWordLength = 200;
    private const int MaxListed = 30;

    /// <summary>The word that was most likely meant, or null when none is close.</summary>
    public static string? Closest(string word, IEnumerable<string> words)
    {
        var upperCase = word.ToUpperInvariant();
        var maxEdits = Math.Clamp(word.Length / 3, 1, 3);
        string? closest = null;
        foreach (var candidate in words)
        {
            if (candidate.Length > MaxWordLength || Math.Abs(candidate.Length - word.Length) > maxEdits)
            {
                continue;
            }

            var edits = CountEdits(upperCase, candidate.ToUpperInvariant(), maxEdits);
            if (edits <= maxEdits)
            {
                // Only a closer word may replace this one.
                closest = candidate;
                maxEdits = edits - 1;
            }
        }

        return closest;
    }

    /// <summary>The fix for a word that is not among the known ones.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> known, string whenNone = "remove it") =>
        Closest(word, known) is { } near ? $"did you mean {SafeText.Quote(near)}?" : ListKnown(known, whenNone);

    public static string ListKnown(IReadOnlyCollection<string> known, string whenNone) =>
        known.Count == 0 ? whenNone : $"use one of {SafeText.QuoteAll(known.Take(MaxListed))}";

    /// <summary>Insertions, deletions, replacements and swaps of neighbours. Any count above the limit means "too many".</summary>
    private static int CountEdits(ReadOnlySpan<char> first, ReadOnlySpan<char> second, int limit)
    {
        var common = first.CommonPrefixLength(second);
        first = first[common..];
        second = second[common..];
        if (first.IsEmpty || second.IsEmpty || limit == 0)
        {
            return Math.Max(first.Length, second.Length);
        }

        var replace = CountEdits(first[1..], second[1..], limit - 1);
        var delete = CountEdits(first[1..], second, limit - 1);
        var insert = CountEdits(first, second[1..], limit - 1);
        var fewest = Math.Min(replace, Math.Min(delete, insert));
        if (first.Length > 1 && second.Length > 1 && first[0] == second[1] && first[1] == second[0])
        {
            fewest = Math.Min(fewest, CountEdits(first[2..], second[2..], limit - 1));
        }

        return fewest + 1;
    }
}
