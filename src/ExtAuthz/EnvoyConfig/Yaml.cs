using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace ExtAuthz.EnvoyConfig;

/// <summary>
/// YAML written as an interpolated string, which keeps its comments and layout. A string in a hole always becomes one scalar,
/// so nobody's text can add a key. Another <see cref="Yaml"/> in a hole is indented to it.
/// </summary>
[InterpolatedStringHandler]
internal sealed partial class Yaml(int literalLength, int formattedCount)
{
    private readonly StringBuilder _text = new(literalLength + formattedCount);

    /// <summary>Takes the line of its hole away with it.</summary>
    public static Yaml None { get; } = new(0, 0);

    public static Yaml If(bool condition, Yaml block) => condition ? block : None;

    public void AppendLiteral(string text) => _text.Append(text);

    public void AppendFormatted(string text) => _text.Append(Plain().IsMatch(text) && !Keyword().IsMatch(text) ? text : Quote(text));

    public void AppendFormatted(long number) => _text.Append(CultureInfo.InvariantCulture, $"{number}");

    public void AppendFormatted(TimeSpan duration) => _text.Append(CultureInfo.InvariantCulture, $"{duration.TotalSeconds:0.#######}s");

    public void AppendFormatted(Yaml block) => AppendFormatted([block]);

    public void AppendFormatted(IEnumerable<Yaml> blocks)
    {
        var column = 0;
        while (column < _text.Length && _text[^(column + 1)] != '\n')
        {
            column++;
        }

        var text = string.Join('\n', blocks.Where(block => block != None));
        if (text == "")
        {
            _text.Length = Math.Max(0, _text.Length - column - 1);
        }

        _text.Append(LineStart().Replace(text, $"\n{new string(' ', column)}"));
    }

    public override string ToString() => _text.ToString();

    private static string Quote(string text) => $"\"{Unprintable().Replace(text, match => Escape(match.Value[0]))}\"";

    private static string Escape(char character) => character is '"' or '\\' ? $"\\{character}" : $"\\u{(int)character:x4}";

    [GeneratedRegex(@"^([A-Za-z/][A-Za-z0-9_./-]*|[0-9]+(\.[0-9]+){3})\z")]
    private static partial Regex Plain();

    // Envoy reads YAML 1.1, where each of these is a boolean or null.
    [GeneratedRegex("^(y|n|yes|no|on|off|true|false|null)$", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();

    [GeneratedRegex(@"[""\\\p{Cc}\p{Cf}\p{Zl}\p{Zp}\uFFFE\uFFFF]")]
    private static partial Regex Unprintable();

    [GeneratedRegex(@"\n(?!\n)")]
    private static partial Regex LineStart();
}
