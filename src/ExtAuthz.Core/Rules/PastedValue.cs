using System.Globalization;
using System.Text.RegularExpressions;

namespace ExtAuthz.Core.Rules;

/// <summary>Recovers the value that was meant from a line copied out of a YAML list, a spreadsheet, a script or a web page.</summary>
internal static partial class PastedValue
{
    public static string Clean(string line)
    {
        // A pattern such as `*\t*` may be meant to match exactly the characters that would be removed.
        var value = line.Contains('*') ? line.TrimStart('\ufeff') : FirstColumnAsPlainText(line);
        value = value.Split([" #", "\t#"], 2, StringSplitOptions.None)[0];
        value = value.Trim().TrimEnd(',', ';');
        value = value.StartsWith("- ", StringComparison.Ordinal) ? value[2..] : value;
        return value.Trim('"', '\'', ' ');
    }

    /// <summary>
    /// True for a letter followed by a separate accent (Unicode NFD), which looks like the one character that tokens usually have.
    /// It cannot be composed here: with invariant globalization, <see cref="string.Normalize()"/> is not available.
    /// </summary>
    public static bool HasDecomposedAccent(string value) => DecomposedAccent().IsMatch(value);

    private static string FirstColumnAsPlainText(string line)
    {
        var visible = line.Any(IsInvisible) ? string.Concat(line.Where(character => !IsInvisible(character))) : line;
        return visible.Replace('\u00a0', ' ').Trim().Split('\t', 2)[0];
    }

    // Such as a zero-width space, or the byte order mark of a file that was appended to another.
    private static bool IsInvisible(char character) => char.GetUnicodeCategory(character) == UnicodeCategory.Format;

    // Grave, acute, circumflex, tilde, diaeresis, ring, caron and cedilla.
    [GeneratedRegex(@"[A-Za-z][\u0300-\u0303\u0308\u030a\u030c\u0327]")]
    private static partial Regex DecomposedAccent();
}
