using ExtAuthz.Core.Documents;

namespace ExtAuthz.Terminal;

/// <summary>The values are ANSI SGR codes.</summary>
internal enum TextStyle
{
    None = 0,
    Bold = 1,
    Faint = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
}

/// <summary>Styled text. Control characters are escaped, so that user input cannot send commands to the terminal.</summary>
internal readonly struct Cell(string text, TextStyle style = TextStyle.None)
{
    public string Text { get; } = SafeText.OneLine(text);

    public static implicit operator Cell(string text) => new(text);

    public string Render(bool useColour, int width = 0)
    {
        var styled = useColour && style != TextStyle.None ? $"\e[{(int)style}m{Text}\e[0m" : Text;
        var padding = new string(' ', Math.Max(0, width - Text.Length));
        return styled + padding;
    }
}
