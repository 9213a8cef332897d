using System.Text;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.NearMisses;

/// <summary>A path as one kind of backend parses it: decoded segments, none of them empty.</summary>
internal readonly record struct BackendView(string[] Segments, bool HasTrailingSlash)
{
    /// <summary>True if only an unusual backend parses the path so, such as one that decodes twice.</summary>
    public bool IsUnusual { get; init; }

    /// <summary>True if a <c>..</c> that the router did not see has removed segments.</summary>
    public bool HasTraversal { get; init; }

    /// <summary>The segments for a lookup that ignores case.</summary>
    public string[] FoldedSegments() =>
        Array.TrueForAll(Segments, segment => Ascii.IsValid(segment)) ? Segments : Array.ConvertAll(Segments, CaseFolding.ToAscii);

    /// <summary>For a pattern that the trie found. It has compared the literals, so only partial segments are left.</summary>
    public bool MatchesIgnoringCase(PathPattern pattern)
    {
        for (var i = 0; i < pattern.Segments.Length; i++)
        {
            var expected = pattern.Segments[i];
            if (expected.Kind == SegmentKind.Partial
                && !Wildcard.IsMatch(expected.Text.ToUpperInvariant(), CaseFolding.ToAscii(Segments[i]).ToUpperInvariant()))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>For a pattern that the trie found. True if it matches with case and trailing slash.</summary>
    public bool MatchesExactly(PathPattern pattern)
    {
        for (var i = 0; i < pattern.Segments.Length; i++)
        {
            if (!MatchesExactly(pattern.Segments[i], Segments[i]))
            {
                return false;
            }
        }

        if (pattern.IsFull)
        {
            return Segments.Length == 0 || HasTrailingSlash == pattern.HasTrailingSlash;
        }

        return !NeedsTrailingSlashFor(pattern);
    }

    /// <summary>True if the pattern is greedy, and matches only once a trailing slash is added.</summary>
    public bool NeedsTrailingSlashFor(PathPattern pattern) =>
        pattern.Kind == PatternKind.Greedy && !HasTrailingSlash && pattern.Segments.Length == Segments.Length;

    /// <summary>True if the path starts with these literals, with case.</summary>
    public bool StartsWith(ReadOnlySpan<Segment> literals)
    {
        for (var i = 0; i < literals.Length; i++)
        {
            if (i == Segments.Length || Segments[i] != literals[i].Text)
            {
                return false;
            }
        }

        return true;
    }

    private static bool MatchesExactly(Segment expected, string segment) => expected.Kind switch
    {
        SegmentKind.Literal => expected.Text == segment,
        SegmentKind.Partial => Wildcard.IsMatch(expected.Text, segment),
        SegmentKind.Variable => true,
    };
}
