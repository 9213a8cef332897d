using System.Text.RegularExpressions;

namespace ExtAuthz.Core.Documents;

/// <summary>The <c>${env:NAME}</c> and <c>${file:PATH}</c> syntax. Before either, <c>$$</c> stands for one dollar sign.</summary>
internal static partial class Placeholders
{
    /// <summary>Writes text so that filling gives it back unchanged.</summary>
    public static string Escape(string text) => Start().Replace(text, match => match.Groups[1].Value + match.Value);

    /// <summary>Fills in one pass, so that a filled value is never read as a placeholder.</summary>
    /// <param name="text">The value as written.</param>
    /// <param name="resolve">Takes <c>env</c> or <c>file</c> and the name, which is null when its brace is not closed.</param>
    /// <param name="forTemplate">The result is parsed for expressions next, where every literal dollar sign is doubled.</param>
    public static string Fill(string text, Func<string, string?, string> resolve, bool forTemplate)
    {
        if (!text.Contains("${"))
        {
            return text;
        }

        return Whole().Replace(text, match =>
        {
            var dollars = match.Groups[1].Length;
            var literal = new string('$', dollars / 2 * (forTemplate ? 2 : 1));
            if (dollars % 2 == 0)
            {
                return literal + match.Value[dollars..];
            }

            var value = resolve(match.Groups[2].Value, match.Groups[3].Success ? match.Groups[3].Value : null);
            return literal + (forTemplate ? value.Replace("$", "$$") : value);
        });
    }

    [GeneratedRegex(@"(?<!\$)((?>\$+))\{(?:env|file):")]
    private static partial Regex Start();

    [GeneratedRegex(@"(?<!\$)((?>\$+))\{(env|file):(?:([^${}]*)\})?")]
    private static partial Regex Whole();
}
