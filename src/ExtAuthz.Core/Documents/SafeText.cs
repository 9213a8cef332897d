using System.Globalization;
using System.Text;

namespace ExtAuthz.Core.Documents;

/// <summary>Makes other people's text fit for a message, where it must not start a line or steer a terminal.</summary>
internal static class SafeText
{
    private const int QuotedLength = 200;

    public static string Quote(string text) => $"`{OneLine(Shorten(text, QuotedLength))}`";

    public static string QuoteAll(IEnumerable<string> texts) => string.Join(", ", texts.Select(Quote));

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : string.Concat(text.AsSpan(0, char.IsHighSurrogate(text[length - 1]) ? length - 1 : length), "...");

    public static string OneLine(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var line = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            _ = IsHidden(character) ? line.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}") : line.Append(character);
        }

        return line.ToString();
    }

    private static bool IsHidden(char character) => character != ' ' && char.GetUnicodeCategory(character)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.SpaceSeparator
        or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}
