using System.Buffers;
using System.Numerics;

namespace ExtAuthz.Core.Policies;

/// <summary>
/// The shift-and (bitap) substring search, with a wildcard for one character.
/// It costs one step per character of the text for every 64 characters of the piece.
/// </summary>
/// <remarks>
/// Each row of the table has one bit per position in the piece. A position accepts a character if it accepts each of the
/// character's three bytes, so the table needs a row per byte value and not per code point.
/// </remarks>
internal static class ShiftAndSearch
{
    private const int BitsPerWord = 64;

    // Rows 0 to 255 are for the low byte. The high byte of a code point is below 0x12.
    private const int FirstMiddleByteRow = 256;
    private const int FirstHighByteRow = 512;
    private const int WildcardRow = FirstHighByteRow + 0x12;
    private const int StateRow = WildcardRow + 1;
    private const int RowCount = StateRow + 1;

    public static int IndexOf<T>(ReadOnlySpan<T> piece, ReadOnlySpan<T> text, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        var wordsPerRow = (piece.Length + BitsPerWord - 1) / BitsPerWord;
        var buffer = ArrayPool<ulong>.Shared.Rent(RowCount * wordsPerRow);
        var table = new Table(buffer.AsSpan(0, RowCount * wordsPerRow), wordsPerRow);
        Fill(table, piece, anyOne);
        var index = Scan(table, text, piece.Length);
        ArrayPool<ulong>.Shared.Return(buffer);
        return index;
    }

    private static void Fill<T>(Table table, ReadOnlySpan<T> piece, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        table.Clear();
        for (var position = 0; position < piece.Length; position++)
        {
            if (piece[position] == anyOne)
            {
                SetBit(table.Row(WildcardRow), position);
                continue;
            }

            var point = int.CreateTruncating(piece[position]);
            SetBit(table.LowByteRow(point), position);
            SetBit(table.MiddleByteRow(point), position);
            SetBit(table.HighByteRow(point), position);
        }
    }

    // Bit i of the state is set when the first i + 1 characters of the piece end at the current character.
    private static int Scan<T>(Table table, ReadOnlySpan<T> text, int pieceLength)
        where T : struct, IBinaryInteger<T>
    {
        var state = table.Row(StateRow);
        var wildcards = table.Row(WildcardRow);
        var lastBit = 1UL << ((pieceLength - 1) % BitsPerWord);
        for (var index = 0; index < text.Length; index++)
        {
            var point = int.CreateTruncating(text[index]);
            var low = table.LowByteRow(point);
            var middle = table.MiddleByteRow(point);
            var high = table.HighByteRow(point);
            var carry = 1UL;
            for (var word = 0; word < state.Length; word++)
            {
                var accepting = (low[word] & middle[word] & high[word]) | wildcards[word];
                var shifted = (state[word] << 1) | carry;
                carry = state[word] >> (BitsPerWord - 1);
                state[word] = shifted & accepting;
            }

            if ((state[^1] & lastBit) != 0)
            {
                return index - pieceLength + 1;
            }
        }

        return -1;
    }

    private static void SetBit(Span<ulong> row, int position) => row[position / BitsPerWord] |= 1UL << (position % BitsPerWord);

    private readonly ref struct Table(Span<ulong> words, int wordsPerRow)
    {
        private readonly Span<ulong> _words = words;

        public void Clear() => _words.Clear();

        public Span<ulong> Row(int row) => _words.Slice(row * wordsPerRow, wordsPerRow);

        public Span<ulong> LowByteRow(int point) => Row(point & 0xFF);

        public Span<ulong> MiddleByteRow(int point) => Row(FirstMiddleByteRow + ((point >> 8) & 0xFF));

        public Span<ulong> HighByteRow(int point) => Row(FirstHighByteRow + (point >> 16));
    }
}
