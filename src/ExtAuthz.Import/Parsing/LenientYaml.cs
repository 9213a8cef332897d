using System.Text.RegularExpressions;
using YamlDotNet.Core;

namespace ExtAuthz.Import.Parsing;

/// <summary>
/// Parses YAML as AWS's tools do. They accept any indentation inside quotes or brackets, and real files rely on that.
/// Such indentation has no meaning, so it is added wherever the scanner asks for more.
/// </summary>
internal static partial class LenientYaml
{
    private const int MaxRepairs = 1_000;

    private static readonly string Indentation = new(' ', 40);

    public static Node Parse(string text, string file)
    {
        try
        {
            return Document.Parse(text, file);
        }
        catch (DocumentException error) when (error.Diagnostic.What.StartsWith("not valid YAML", StringComparison.Ordinal))
        {
            var root = TryParseRepaired(text, file) ?? TerraformTemplate.TryParse(text, file);
            return root ?? throw new DocumentException(error.Diagnostic);
        }
    }

    private static Node? TryParseRepaired(string text, string file)
    {
        text = LeadingBlankLines().Replace(text, lines => lines.Value.Replace(" ", ""));
        long scannedCharacters = 0;
        for (var repairs = 0; repairs < MaxRepairs && scannedCharacters < TextFile.MaxBytes; repairs++)
        {
            if (FindUnderIndentedLine(text) is not { } lineStart)
            {
                return TryParse(text, file);
            }

            text = text.Insert(lineStart, Indentation);
            scannedCharacters += lineStart;
        }

        return null;
    }

    private static Node? TryParse(string text, string file)
    {
        try
        {
            return Document.Parse(text, file);
        }
        catch (DocumentException)
        {
            return null;
        }
    }

    /// <summary>The offset of the first line inside quotes or brackets that is indented too little.</summary>
    private static int? FindUnderIndentedLine(string text)
    {
        var scanner = new Scanner(new StringReader(text));
        try
        {
            while (scanner.MoveNext() && scanner.Current is not YamlDotNet.Core.Tokens.Error)
            {
                // Only the scanner's exception matters.
            }

            return null;
        }
        catch (Exception error) when (IsScannerError(error))
        {
            // Inside brackets the scanner throws without a reason.
            var isInBrackets = error is InvalidOperationException;
            var isInQuotes = error.Message.Contains("quoted scalar, found wrong indentation", StringComparison.Ordinal);
            if (!isInBrackets && !isInQuotes)
            {
                return null;
            }

            var offset = Math.Clamp((int)scanner.CurrentPosition.Index, 1, text.Length);
            return text.LastIndexOf('\n', offset - 1) + 1;
        }
    }

    private static bool IsScannerError(Exception error) =>
        error is YamlException or InvalidOperationException or ArgumentException or FormatException or OverflowException;

    // The scanner also rejects a block scalar that starts with a line of spaces.
    [GeneratedRegex(@"(?<= [|>][+-]?\n)(?: +\n)+")]
    private static partial Regex LeadingBlankLines();
}
