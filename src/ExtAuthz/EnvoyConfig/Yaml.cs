using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.EnvoyConfig;

/// <summary>
/// YAML written as an interpolated string, which keeps its comments and layout. An interpolated <c>string</c> always becomes one
/// scalar, so a user's text cannot add a key. An interpolated <see cref="Yaml"/> is indented to the column where it stands.
/// </summary>
[InterpolatedStringHandler]
internal sealed partial class Yaml(int literalLength, int formattedCount)
{
    private readonly StringBuilder _text = new(literalLength + formattedCount);

    /// <summary>When interpolated, removes the line that it stands on.</summary>
    public static Yaml None { get; } = new(0, 0);

    public static Yaml If(bool condition, Yaml block) => condition ? block : None;

    public static Yaml IfPresent<T>(T? value, Func<T, Yaml> build)
        where T : class => value is null ? None : build(value);

    public static Yaml IfPresent(int? value, Func<int, Yaml> build) => value is null ? None : build(value.Value);

    public void AppendLiteral(string text) => _text.Append(text);

    public void AppendFormatted(string text)
    {
        var needsQuotes = !SafeWithoutQuotes().IsMatch(text) || BooleanOrNull().IsMatch(text);
        _text.Append(needsQuotes ? Quote(text) : text);
    }

    public void AppendFormatted(long number) => _text.Append(CultureInfo.InvariantCulture, $"{number}");

    public void AppendFormatted(TimeSpan duration) => _text.Append(CultureInfo.InvariantCulture, $"{duration.TotalSeconds:0.#######}s");

    public void AppendFormatted(Yaml block) => AppendFormatted([block]);

    public void AppendFormatted(IEnumerable<Yaml> blocks)
    {
        var text = string.Join('\n', blocks.Where(block => block != None));
        if (text == "")
        {
            RemoveCurrentLine();
            return;
        }

        var indent = new string(' ', CurrentColumn());
        _text.Append(LineBreakBeforeText().Replace(text, $"\n{indent}"));
    }

    public override string ToString() => _text.ToString();

    /// <summary>The text with a final line break.</summary>
    public string ToFileText() => $"{_text}\n";

    private static string Quote(string text) => $"\"{string.Concat(text.EnumerateRunes().Select(Escape))}\"";

    // YAML has no surrogate pairs, so a character beyond U+FFFF takes the long escape.
    private static string Escape(Rune rune) => rune switch
    {
        { Value: '"' or '\\' } => $"\\{rune}",
        _ when !SafeText.IsInvisible(rune) => rune.ToString(),
        { IsBmp: true } => $"\\u{rune.Value:x4}",
        _ => $"\\U{rune.Value:x8}",
    };

    private int CurrentColumn()
    {
        var column = 0;
        while (column < _text.Length && _text[^(column + 1)] != '\n')
        {
            column++;
        }

        return column;
    }

    private void RemoveCurrentLine() => _text.Length = Math.Max(0, _text.Length - CurrentColumn() - 1);

    // A word, a path or an IPv4 address.
    [GeneratedRegex(@"^([A-Za-z/][A-Za-z0-9_./-]*|[0-9]+(\.[0-9]+){3})\z")]
    private static partial Regex SafeWithoutQuotes();

    // Envoy reads YAML 1.1, where each of these is a boolean or null.
    [GeneratedRegex("^(y|n|yes|no|on|off|true|false|null)$", RegexOptions.IgnoreCase)]
    private static partial Regex BooleanOrNull();

    [GeneratedRegex(@"\n(?!\n)")]
    private static partial Regex LineBreakBeforeText();
}
