using ExtAuthz.Core.Documents;

namespace ExtAuthz.Terminal;

/// <summary>ANSI's numbers.</summary>
internal enum Colour
{
    None = 0,
    Bold = 1,
    Faint = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
}

internal readonly struct Cell(string text, Colour colour = Colour.None)
{
    private static readonly bool MayPaint = !Console.IsOutputRedirected
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public string Text { get; } = SafeText.OneLine(text);

    public static implicit operator Cell(string text) => new(text);

    public string Painted(int width = 0) =>
        (MayPaint && colour != Colour.None ? $"\e[{(int)colour}m{Text}\e[0m" : Text) + new string(' ', Math.Max(0, width - Text.Length));
}

internal static class Table
{
    /// <summary>Leaves out a column in which no row has anything.</summary>
    public static void Print(string[] headings, IEnumerable<Cell[]> cells)
    {
        var rows = cells.ToList();
        var columns = Enumerable.Range(0, rows.FirstOrDefault()?.Length ?? 0)
            .Where(i => rows.Exists(row => row[i].Text.Length > 0)).ToList();
        if (headings.Length > 0)
        {
            rows.Insert(0, Array.ConvertAll(headings, heading => new Cell(heading, Colour.Bold)));
        }

        // One long cell must not push the next column off the screen for all rows.
        var widths = columns.ConvertAll(i => Math.Min(60, rows.Max(row => row[i].Text.Length)));
        var lines = rows.Select(row => string.Join("  ", columns.Select((i, at) => row[i].Painted(widths[at]))).TrimEnd());
        Console.Write(string.Concat(lines.Select(line => line + "\n")));
    }
}
