namespace ExtAuthz.Core.Policies;

/// <summary>Every run of three characters in a text. It rules out most patterns without scanning the text again.</summary>
internal sealed class TrigramIndex
{
    private const int Length = 3;

    private readonly HashSet<Trigram> _trigrams = [];

    public TrigramIndex(string text)
    {
        for (var start = 0; start + Length <= text.Length; start++)
        {
            _trigrams.Add(TrigramAt(text, start));
        }
    }

    /// <summary>False if the pattern has three literal characters in a row that the text lacks.</summary>
    public bool HasAllOf(string pattern)
    {
        for (var start = 0; start + Length <= pattern.Length; start++)
        {
            var isLiteral = !pattern.AsSpan(start, Length).ContainsAny('*', '?');
            if (isLiteral && !_trigrams.Contains(TrigramAt(pattern, start)))
            {
                return false;
            }
        }

        return true;
    }

    private static Trigram TrigramAt(string text, int start) => new(text[start], text[start + 1], text[start + 2]);

    private readonly record struct Trigram(char First, char Second, char Third)
    {
        // HashCode is seeded per process, so a client cannot choose trigrams that collide.
        public override int GetHashCode() => HashCode.Combine(First, Second, Third);
    }
}
