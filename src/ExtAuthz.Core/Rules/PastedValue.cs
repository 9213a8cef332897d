using System.Globalization;
using System.Text.RegularExpressions;

namespace ExtAuthz.Core.Rules;

/// <summary>Recovers the value that was meant from a line copied out of a YAML list, a spreadsheet, a script or a web page.</summary>
internal static partial class PastedValue
{
    /// <summary>What the line may mean, beside itself. An invisible character may be a mistake, or part of a name, as in Persian.</summary>
    public static IEnumerable<string> OtherReadings(string line)
    {
        // A pattern such as `*\t*` may be meant to match exactly the characters that would be removed.
        var plain = line.Contains('*') ? line.TrimStart('\ufeff') : AsPlainText(line);
        string[] spellings = [line, plain, FirstColumn(line), FirstColumn(plain)];
        return spellings.Select(WithoutListSyntax).Distinct().Where(value => value != line && value.Length > 0);
    }

    /// <summary>
    /// True for a letter followed by a separate accent (Unicode NFD), which looks like the one character that tokens usually have.
    /// It cannot be composed here: with invariant globalization, <see cref="string.Normalize()"/> is not available.
    /// </summary>
    public static bool HasDecomposedAccent(string value) => DecomposedAccent().IsMatch(value);

    private static string WithoutListSyntax(string line)
    {
        var value = line.Split([" #", "\t#"], 2, StringSplitOptions.None)[0];
        value = value.Trim().TrimEnd(',', ';');
        value = value.StartsWith("- ", StringComparison.Ordinal) ? value[2..] : value;
        return value.Trim('"', '\'', ' ');
    }

    private static string FirstColumn(string line) => line.Contains('*') ? line : line.Trim().Split('\t', 2)[0];

    private static string AsPlainText(string line)
    {
        var visible = line.Any(IsInvisible) ? string.Concat(line.Where(character => !IsInvisible(character))) : line;
        return visible.Replace('\u00a0', ' ');
    }

    // Such as a zero-width space, or the byte order mark of a file that was appended to another.
    private static bool IsInvisible(char character) => char.GetUnicodeCategory(character) == UnicodeCategory.Format;

    // Grave, acute, circumflex, tilde, diaeresis, ring, caron and cedilla.
    [GeneratedRegex(@"[A-Za-z][\u0300-\u0303\u0308\u030a\u030c\u0327]")]
    private static partial Regex DecomposedAccent();
}
