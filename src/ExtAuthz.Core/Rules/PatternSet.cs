using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Rules;

/// <summary>
/// Patterns with <c>*</c> and <c>?</c>. The usual ones (<c>text</c>, <c>start*</c>, <c>*end</c>) are found by hashing,
/// so a long list costs a check little more than a short one.
/// </summary>
internal sealed class PatternSet
{
    /// <summary>The most that the other patterns may cost a check, in characters of text times patterns.</summary>
    public const int MaxWork = 20_000_000;

    // A pattern with `?` is matched character by character, where the others use vector instructions.
    private const int WorkOfQuestionMark = 10;

    private readonly HashSet<string> _exact = [];
    private readonly HashSet<string> _starts = [];
    private readonly HashSet<string> _ends = [];
    private readonly SortedSet<int> _startLengths = [];
    private readonly SortedSet<int> _endLengths = [];
    private readonly List<string> _others = [];
    private readonly long _workPerCharacter;

    public PatternSet(IEnumerable<string> patterns)
    {
        foreach (var pattern in patterns)
        {
            Add(pattern);
        }

        _workPerCharacter = _others.Sum(pattern => pattern.Contains('?') ? WorkOfQuestionMark : 1);
    }

    public bool IsEmpty => _exact.Count + _starts.Count + _ends.Count + _others.Count == 0;

    /// <summary>Null when the texts are too long to be compared with all patterns.</summary>
    public bool? MatchesAny(IReadOnlyCollection<string> texts)
    {
        if (texts.Any(MatchesByHash))
        {
            return true;
        }

        const int WorkOfOneCall = 20;
        if (_workPerCharacter * texts.Sum(text => text.Length + WorkOfOneCall) > MaxWork)
        {
            return null;
        }

        return _others.Exists(pattern => texts.Any(text => Wildcard.IsMatch(pattern, text)));
    }

    private static bool HasWildcard(ReadOnlySpan<char> text) => text.ContainsAny('*', '?');

    private void Add(string pattern)
    {
        if (!HasWildcard(pattern))
        {
            _exact.Add(pattern);
        }
        else if (pattern.EndsWith('*') && !HasWildcard(pattern.AsSpan()[..^1]))
        {
            _starts.Add(pattern[..^1]);
            _startLengths.Add(pattern.Length - 1);
        }
        else if (pattern.StartsWith('*') && !HasWildcard(pattern.AsSpan(1)))
        {
            _ends.Add(pattern[1..]);
            _endLengths.Add(pattern.Length - 1);
        }
        else
        {
            _others.Add(pattern);
        }
    }

    private bool MatchesByHash(string text)
    {
        var starts = _starts.GetAlternateLookup<ReadOnlySpan<char>>();
        var ends = _ends.GetAlternateLookup<ReadOnlySpan<char>>();
        return _exact.Contains(text)
            || _startLengths.TakeWhile(length => length <= text.Length).Any(length => starts.Contains(text.AsSpan()[..length]))
            || _endLengths.TakeWhile(length => length <= text.Length).Any(length => ends.Contains(text.AsSpan()[^length..]));
    }
}
