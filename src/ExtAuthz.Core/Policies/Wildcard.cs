using System.Buffers;
using System.Numerics;

namespace ExtAuthz.Core.Policies;

/// <summary>IAM's patterns: <c>*</c> is any run of characters and <c>?</c> is one. Case counts.</summary>
/// <remarks>
/// The pieces between stars are found once each, from the left, so the text is read once and nothing is retried.
/// A piece costs one step per character of text for each 64 characters of its own length.
/// </remarks>
internal static class Wildcard
{
    // In a pattern of code points the wildcards lie outside Unicode, which leaves `*` and `?` free to mean themselves.
    public const int AnyRun = 0x110000;
    public const int AnyOne = 0x110001;

    private const int ShortPiece = 32;

    public static bool IsMatch(ReadOnlySpan<char> pattern, ReadOnlySpan<char> text) =>
        pattern.Contains('?') && text.ContainsAnyInRange('\uD800', '\uDFFF')
            ? IsMatch(CodePoints(pattern, wildcards: true), CodePoints(text, wildcards: false), AnyRun, AnyOne)
            : IsMatch(pattern, text, '*', '?');

    public static int[] CodePoints(ReadOnlySpan<char> text, bool wildcards)
    {
        var points = new List<int>(text.Length);
        for (var index = 0; index < text.Length; index++)
        {
            points.Add(text[index] switch
            {
                '*' when wildcards => AnyRun,
                '?' when wildcards => AnyOne,
                var high when index + 1 < text.Length && char.IsSurrogatePair(high, text[index + 1]) =>
                    char.ConvertToUtf32(high, text[++index]),
                var other => other,
            });
        }

        return [.. points];
    }

    public static bool IsMatch<T>(ReadOnlySpan<T> pattern, ReadOnlySpan<T> text, T anyRun, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        var head = pattern.IndexOf(anyRun);
        if (head < 0)
        {
            return pattern.Length == text.Length && Fits(pattern, text, anyOne);
        }

        var tail = pattern.Length - pattern.LastIndexOf(anyRun) - 1;
        if (head + tail > text.Length || !Fits(pattern[..head], text[..head], anyOne) || !Fits(pattern[^tail..], text[^tail..], anyOne))
        {
            return false;
        }

        pattern = pattern[(head + 1)..^tail];
        text = text[head..^tail];
        while (!pattern.IsEmpty)
        {
            var piece = pattern[..pattern.IndexOf(anyRun)];
            var start = Find(piece, text, anyOne);
            if (start < 0)
            {
                return false;
            }

            pattern = pattern[(piece.Length + 1)..];
            text = text[(start + piece.Length)..];
        }

        return true;
    }

    private static bool Fits<T>(ReadOnlySpan<T> piece, ReadOnlySpan<T> text, T anyOne)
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

    private static int Find<T>(ReadOnlySpan<T> piece, ReadOnlySpan<T> text, T anyOne)
        where T : struct, IBinaryInteger<T> =>
        piece.Length > text.Length ? -1
        : piece.Length <= ShortPiece && !piece.Contains(anyOne) ? text.IndexOf(piece)
        : FindByBits(piece, text, anyOne);

    // Shift-and: bit i of the state says that the piece's first i + 1 characters end here. The positions that
    // accept a character are those that accept each of its three bytes, which keeps the tables small.
    private static int FindByBits<T>(ReadOnlySpan<T> piece, ReadOnlySpan<T> text, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        const int Middle = 256, High = 512, Wild = High + 0x12, State = Wild + 1;
        var words = (piece.Length + 63) / 64;
        var rows = ArrayPool<ulong>.Shared.Rent((State + 1) * words);
        Array.Clear(rows, 0, (State + 1) * words);
        for (var index = 0; index < piece.Length; index++)
        {
            var point = int.CreateTruncating(piece[index]);
            foreach (var row in piece[index] == anyOne
                ? (ReadOnlySpan<int>)[Wild]
                : [point & 0xFF, Middle + ((point >> 8) & 0xFF), High + (point >> 16)])
            {
                rows[(row * words) + (index / 64)] |= 1UL << index;
            }
        }

        var state = rows.AsSpan(State * words, words);
        var found = -1;
        for (var index = 0; index < text.Length && found < 0; index++)
        {
            var point = int.CreateTruncating(text[index]);
            var (low, middle, high) = ((point & 0xFF) * words, (Middle + ((point >> 8) & 0xFF)) * words, (High + (point >> 16)) * words);
            var carry = 1UL;
            for (var word = 0; word < words; word++)
            {
                var accepts = (rows[low + word] & rows[middle + word] & rows[high + word]) | rows[(Wild * words) + word];
                (state[word], carry) = (((state[word] << 1) | carry) & accepts, state[word] >> 63);
            }

            found = (state[^1] & (1UL << (piece.Length - 1))) != 0 ? index - piece.Length + 1 : -1;
        }

        ArrayPool<ulong>.Shared.Return(rows);
        return found;
    }
}
