using System.Text.RegularExpressions;
using YamlDotNet.Core;

namespace ExtAuthz.Import.Sources;

/// <summary>
/// Reads YAML as AWS's tools do. They do not mind how the lines inside quotes or brackets are indented, and real files rely on it.
/// That indentation means nothing, so it is added wherever the scanner stops for want of it.
/// </summary>
internal static partial class AwsYaml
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
            return TryRepaired(BlankFirstLines().Replace(text, lines => lines.Value.Replace(" ", "")), file)
                ?? TerraformText.TryParse(text, file)
                ?? throw new DocumentException(error.Diagnostic);
        }
    }

    private static Node? TryRepaired(string text, string file)
    {
        for (long repairs = 0, read = 0; repairs < MaxRepairs && read < TextFile.MaxBytes; repairs++)
        {
            if (ShallowLine(text) is not { } start)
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

            (text, read) = (text.Insert(start, Indentation), read + start);
        }

        return null;
    }

    /// <summary>Where the first line starts that is inside quotes or brackets and indented too little.</summary>
    private static int? ShallowLine(string text)
    {
        var scanner = new Scanner(new StringReader(text));
        try
        {
            while (scanner.MoveNext() && scanner.Current is not YamlDotNet.Core.Tokens.Error)
            {
            }

            return null;
        }
        catch (Exception error)
            when (error is YamlException or InvalidOperationException or ArgumentException or FormatException or OverflowException)
        {
            // Inside brackets the scanner gives no reason.
            var at = Math.Clamp((int)scanner.CurrentPosition.Index, 1, text.Length);
            return error is InvalidOperationException
                || error.Message.Contains("quoted scalar, found wrong indentation", StringComparison.Ordinal)
                ? text.LastIndexOf('\n', at - 1) + 1
                : null;
        }
    }

    // The scanner also refuses a block of text that starts with a line of spaces.
    [GeneratedRegex(@"(?<= [|>][+-]?\n)(?: +\n)+")]
    private static partial Regex BlankFirstLines();
}
