namespace ExtAuthz.Core.Documents;

internal static class Spelling
{
    /// <summary>The word that was most likely meant, or null when none is close.</summary>
    public static string? Closest(string word, IEnumerable<string> words)
    {
        var limit = Math.Clamp(word.Length / 3, 1, 3);
        return words
            .Where(candidate => Math.Abs(candidate.Length - word.Length) <= limit && candidate.Length <= 200)
            .Select(candidate => (Word: candidate, Distance: Distance(word.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(candidate => candidate.Distance <= limit)
            .OrderBy(candidate => candidate.Distance)
            .FirstOrDefault().Word;
    }

    /// <summary>The fix for a word that is not among the known ones.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> known, string whenNone = "remove it") =>
        Closest(word, known) is { } near ? $"did you mean {SafeText.Quote(near)}?"
        : known.Count == 0 ? whenNone
        : $"use one of {SafeText.QuoteAll(known.Take(20))}";

    // Edits needed, with a swap of neighbours counted as one.
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
