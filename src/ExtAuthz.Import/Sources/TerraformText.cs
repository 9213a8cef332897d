using System.Text.RegularExpressions;

namespace ExtAuthz.Import.Sources;

/// <summary>
/// An OpenAPI file for Terraform's <c>templatefile</c> need not parse until it is rendered: <c>[${pool}]</c>, <c>"${arns["a"]}"</c>.
/// The punctuation of such placeholders is hidden from the parser as private-use characters, and put back when a value is read.
/// </summary>
internal static partial class TerraformText
{
    /// <summary>A name, perhaps indexed or called. With no <c>$</c>, so that it never swallows a mapping template's variable.</summary>
    public const string Expression = @"[A-Za-z_][\w.-]*(?:[\[(][^${}\n]{0,200})?";

    private const string Punctuation = "{}[],\"':#\\";
    private const int PrivateUse = 0xE000;

    /// <summary>Null unless the text is an OpenAPI document once its placeholders are hidden.</summary>
    public static Node? TryParse(string text, string file)
    {
        if (Directive().Match(text) is { Success: true } directive)
        {
            throw new DocumentException(
                new Position(file, text.AsSpan(0, directive.Index).Count('\n') + 1, directive.Groups[1].Length + 1),
                "a Terraform directive decides what the file holds",
                "render the template first, or import an export of the API");
        }

        try
        {
            var root = Document.Parse(Unparsable().Replace(text, match => string.Concat(match.Value.Select(Hide))), file);
            return root is MappingNode document && (document["openapi"] ?? document["swagger"]) is not null && !HidesKey(root)
                ? root
                : null;
        }
        catch (DocumentException)
        {
            return null;
        }
    }

    public static string Restore(string text) => Hidden().Replace(
        text,
        match => string.Concat(match.Value.Select(letter => letter - PrivateUse is > 0 and < 128 and var code ? (char)code : letter)));

    private static char Hide(char letter) => Punctuation.Contains(letter) ? (char)(PrivateUse + letter) : letter;

    // In a key's place, a placeholder may stand for whole settings, such as `security`.
    private static bool HidesKey(Node node) => node switch
    {
        MappingNode mapping => mapping.Entries.Any(entry => Hidden().IsMatch(entry.Key.Text) || HidesKey(entry.Value)),
        SequenceNode list => list.Items.Any(HidesKey),
        _ => false,
    };

    // A whole value, or an indexed name anywhere.
    [GeneratedRegex($@"\$(?:(?<=[:\[,]\s{{0,200}}\$)\{{{Expression}\}}(?= *[,\]}}\r\n])|\{{(?=[\w.-]+\[""){Expression}\}})")]
    private static partial Regex Unparsable();

    [GeneratedRegex(@"\$\uE07B[^$\uE07D]*\uE07D")]
    private static partial Regex Hidden();

    [GeneratedRegex(@"^( *)%\{~? *(?:if|for) ", RegexOptions.Multiline)]
    private static partial Regex Directive();
}
