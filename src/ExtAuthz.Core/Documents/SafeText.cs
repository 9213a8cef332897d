using System.Buffers;
using System.Globalization;
using System.Text;

namespace ExtAuthz.Core.Documents;

/// <summary>Makes untrusted text safe for a message, where it must not start a line, hide, or control a terminal.</summary>
internal static class SafeText
{
    private const int QuotedLength = 200;

    public static string Quote(string text) => $"`{OneLine(Shorten(text, QuotedLength))}`";

    public static string QuoteAll(IEnumerable<string> texts) => string.Join(", ", texts.Select(Quote));

    public static string Shorten(string text, int length)
    {
        if (text.Length <= length)
        {
            return text;
        }

        var wouldSplitSurrogatePair = char.IsHighSurrogate(text[length - 1]);
        return string.Concat(text.AsSpan(0, wouldSplitSurrogatePair ? length - 1 : length), "...");
    }

    /// <summary>Escapes line breaks and every other character that is invisible or changes the text's direction, as JSON would.</summary>
    public static string OneLine(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var line = new StringBuilder(text.Length);
        var rest = text.AsSpan();
        while (!rest.IsEmpty)
        {
            var isValid = Rune.DecodeFromUtf16(rest, out var rune, out var length) == OperationStatus.Done;
            if (isValid && !IsInvisible(rune))
            {
                line.Append(rest[..length]);
            }
            else
            {
                AppendEscaped(line, rest[..length]);
            }

            rest = rest[length..];
        }

        return line.ToString();
    }

    /// <summary>True for a control or format character, and for any space or separator except the ASCII space.</summary>
    public static bool IsControlOrSeparator(char character) => character != ' ' && IsControlOrSeparator(char.GetUnicodeCategory(character));

    /// <summary>True for a character that a reader cannot see, or would take for the ASCII space.</summary>
    public static bool IsInvisible(Rune rune) =>
        rune.Value != ' ' && (IsControlOrSeparator(Rune.GetUnicodeCategory(rune)) || IsBlankInAnotherCategory(rune.Value));

    private static bool IsControlOrSeparator(UnicodeCategory category) => category
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.SpaceSeparator
        or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;

    // Mostly the rest of Unicode's Default_Ignorable_Code_Point: https://www.unicode.org/reports/tr44/#Default_Ignorable_Code_Point
    private static bool IsBlankInAnotherCategory(int codePoint) => codePoint
        is 0x034F // combining grapheme joiner
        or 0x115F or 0x1160 or 0x3164 or 0xFFA0 // Hangul fillers
        or 0x17B4 or 0x17B5 // Khmer inherent vowels
        or (>= 0x180B and <= 0x180F) or (>= 0xFE00 and <= 0xFE0F) // variation selectors
        or 0x2065 or (>= 0xFFF0 and <= 0xFFF8) or 0xFFFE or 0xFFFF // reserved
        or 0x2800 or 0xFFFC or 0x1D159 // blank braille cell, object placeholder, null notehead
        or (>= 0xE0000 and <= 0xE0FFF); // tags and more variation selectors

    private static void AppendEscaped(StringBuilder line, ReadOnlySpan<char> characters)
    {
        foreach (var character in characters)
        {
            line.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
        }
    }
}
