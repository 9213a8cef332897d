using System.Text.RegularExpressions;

namespace ExtAuthz.Import.Parsing;

/// <summary>
/// An OpenAPI file for Terraform's <c>templatefile</c> may be invalid YAML until it is rendered: <c>[${pool}]</c>, <c>"${arns["a"]}"</c>.
/// The punctuation in such placeholders is masked with private-use characters for parsing, and restored when a value is read.
/// </summary>
internal static partial class TerraformTemplate
{
    /// <summary>A name, optionally indexed or called. It excludes <c>$</c>, so it never matches a mapping template's variable.</summary>
    public const string ExpressionPattern = @"[A-Za-z_][\w.-]*(?:[\[(][^${}\n]{0,200})?";

    private const string Punctuation = "{}[],\"':#\\";
    private const int PrivateUseStart = 0xE000;

    /// <summary>Null unless the text is an OpenAPI document once its placeholders are masked.</summary>
    public static Node? TryParse(string text, string file)
    {
        RejectDirectives(text, file);
        var masked = UnparsablePlaceholder().Replace(text, match => string.Concat(match.Value.Select(MaskCharacter)));
        try
        {
            var root = Document.Parse(masked, file);
            return IsOpenApi(root) && !HasMaskedKey(root) ? root : null;
        }
        catch (DocumentException)
        {
            return null;
        }
    }

    public static string Unmask(string text) =>
        MaskedPlaceholder().Replace(text, match => string.Concat(match.Value.Select(UnmaskCharacter)));

    private static void RejectDirectives(string text, string file)
    {
        var directive = Directive().Match(text);
        if (!directive.Success)
        {
            return;
        }

        var line = text.AsSpan(0, directive.Index).Count('\n') + 1;
        var column = directive.Groups["indent"].Length + 1;
        throw new DocumentException(
            new Position(file, line, column),
            "the file's content depends on a Terraform directive",
            "render the template first, or import an export of the API");
    }

    private static bool IsOpenApi(Node root) => root is MappingNode document && (document["openapi"] ?? document["swagger"]) is not null;

    private static char MaskCharacter(char character) => Punctuation.Contains(character) ? (char)(PrivateUseStart + character) : character;

    private static char UnmaskCharacter(char character)
    {
        var code = character - PrivateUseStart;
        return code is > 0 and < 128 ? (char)code : character;
    }

    // A placeholder in a key's position may expand to whole settings, such as `security`.
    private static bool HasMaskedKey(Node node) => node switch
    {
        MappingNode mapping => mapping.Entries.Any(entry => MaskedPlaceholder().IsMatch(entry.Key.Text) || HasMaskedKey(entry.Value)),
        SequenceNode list => list.Items.Any(HasMaskedKey),
        _ => false,
    };

    // A placeholder that is a whole value, or one with a quoted index anywhere.
    [GeneratedRegex(
        $@"\$(?:(?<=[:\[,]\s{{0,200}}\$)\{{{ExpressionPattern}\}}(?= *[,\]}}\r\n])|\{{(?=[\w.-]+\[""){ExpressionPattern}\}})")]
    private static partial Regex UnparsablePlaceholder();

    [GeneratedRegex(@"\$\uE07B[^$\uE07D]*\uE07D")]
    private static partial Regex MaskedPlaceholder();

    [GeneratedRegex(@"^(?<indent> *)%\{~? *(?:if|for) ", RegexOptions.Multiline)]
    private static partial Regex Directive();
}
