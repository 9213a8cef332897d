using System.Text.RegularExpressions;

namespace ExtAuthz.Core.Settings;

/// <summary>A placeholder in a list's place gives one item for each of its lines.</summary>
internal static partial class ListFile
{
    public static bool IsOnePlaceholder(string written) => OnePlaceholder().IsMatch(written);

    /// <summary>The lines without outer white space and comments. Blank ones are left out.</summary>
    public static List<(int Number, string Text)> Lines(string content)
    {
        List<(int, string)> lines = [];
        foreach (var (index, line) in content.Split('\n').Index())
        {
            var text = Comment().Replace(line, "").Trim();
            if (text.Length > 0)
            {
                lines.Add((index + 1, text));
            }
        }

        return lines;
    }

    [GeneratedRegex(@"\A\$\{(?:env|file):[^${}]+\}\s*\z")]
    private static partial Regex OnePlaceholder();

    // A `#` inside a word or before one belongs to the value, as in `#general` and `ann_corp#EXT#@tenant`.
    [GeneratedRegex(@"(?<!\S)#(?!\S).*")]
    private static partial Regex Comment();
}
