using System.Numerics;

namespace ExtAuthz.Core.Policies;

/// <summary>IAM's patterns: <c>*</c> is any run of characters and <c>?</c> is one character. They are case-sensitive.</summary>
/// <remarks>The pieces between stars are each found once, from the left, so there is no backtracking.</remarks>
internal static class Wildcard
{
    // In a pattern of code points the wildcards lie outside Unicode, so that `*` and `?` can be literals.
    public const int AnyRun = 0x110000;
    public const int AnyOne = 0x110001;

    private const int LongestPieceForIndexOf = 32;

    public static bool IsMatch(ReadOnlySpan<char> pattern, ReadOnlySpan<char> text)
    {
        if (NeedsCodePoints(pattern, text))
        {
            return IsMatch(PatternCodePoints(pattern), CodePoints(text), AnyRun, AnyOne);
        }

        return IsMatch(pattern, text, '*', '?');
    }

    public static bool IsMatch<T>(ReadOnlySpan<T> pattern, ReadOnlySpan<T> text, T anyRun, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        var prefixLength = pattern.IndexOf(anyRun);
        if (prefixLength < 0)
        {
            return pattern.Length == text.Length && PieceMatches(pattern, text, anyOne);
        }

        var suffixLength = pattern.Length - pattern.LastIndexOf(anyRun) - 1;
        if (prefixLength + suffixLength > text.Length
            || !PieceMatches(pattern[..prefixLength], text[..prefixLength], anyOne)
            || !PieceMatches(pattern[^suffixLength..], text[^suffixLength..], anyOne))
        {
            return false;
        }

        // What is left of the pattern is a list of pieces, each followed by a star.
        pattern = pattern[(prefixLength + 1)..^suffixLength];
        text = text[prefixLength..^suffixLength];
        while (!pattern.IsEmpty)
        {
            var piece = pattern[..pattern.IndexOf(anyRun)];
            var start = IndexOfPiece(piece, text, anyOne);
            if (start < 0)
            {
                return false;
            }

            pattern = pattern[(piece.Length + 1)..];
            text = text[(start + piece.Length)..];
        }

        return true;
    }

    /// <summary>True if a <c>?</c> may have to match a surrogate pair, which is two chars.</summary>
    public static bool NeedsCodePoints(ReadOnlySpan<char> pattern, ReadOnlySpan<char> text) =>
        pattern.Contains('?') && text.ContainsAnyInRange('\uD800', '\uDFFF');

    /// <summary>The code points of literal text. Half a surrogate pair stays as it is.</summary>
    public static int[] CodePoints(ReadOnlySpan<char> text)
    {
        var points = new List<int>(text.Length);
        while (!text.IsEmpty)
        {
            var isPair = text.Length > 1 && char.IsSurrogatePair(text[0], text[1]);
            points.Add(isPair ? char.ConvertToUtf32(text[0], text[1]) : text[0]);
            text = text[(isPair ? 2 : 1)..];
        }

        return [.. points];
    }

    /// <summary>The code points of a pattern, with <see cref="AnyRun"/> and <see cref="AnyOne"/> for its wildcards.</summary>
    public static int[] PatternCodePoints(ReadOnlySpan<char> pattern)
    {
        var points = CodePoints(pattern);
        points.AsSpan().Replace('*', AnyRun);
        points.AsSpan().Replace('?', AnyOne);
        return points;
    }

    // The piece has no star, and the text has the same length.
    private static bool PieceMatches<T>(ReadOnlySpan<T> piece, ReadOnlySpan<T> text, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        for (var index = piece.CommonPrefixLength(text); index < piece.Length; index++)
        {
            if (piece[index] != text[index] && piece[index] != anyOne)
            {
                return false;
            }
        }

        return true;
    }

    private static int IndexOfPiece<T>(ReadOnlySpan<T> piece, ReadOnlySpan<T> text, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        if (piece.Length > text.Length)
        {
            return -1;
        }

        // IndexOf is faster on average, but its worst case is the product of the two lengths.
        if (piece.Length <= LongestPieceForIndexOf && !piece.Contains(anyOne))
        {
            return text.IndexOf(piece);
        }

        return ShiftAndSearch.IndexOf(piece, text, anyOne);
    }
}
