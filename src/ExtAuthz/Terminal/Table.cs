using System.Text;

namespace ExtAuthz.Terminal;

/// <summary>Rows printed in aligned columns. A column that is empty in every row is omitted.</summary>
internal sealed class Table(params string[] headings)
{
    // One long cell must not push the next column off the screen in every row.
    private const int MaxPaddedWidth = 60;

    private readonly List<Cell[]> _rows = [];

    public void Add(params Cell[] row) => _rows.Add(row);

    public void Print(CommandContext context)
    {
        List<Cell[]> lines = [.. _rows];
        if (headings.Length > 0)
        {
            lines.Insert(0, Array.ConvertAll(headings, heading => new Cell(heading, TextStyle.Bold)));
        }

        var columns = UsedColumns().Select(index => (Index: index, Width: WidthOf(lines, index))).ToList();
        var useColour = context.UsesColour;
        var text = new StringBuilder();
        foreach (var line in lines)
        {
            var cells = columns.Select(column => line[column.Index].Render(useColour, column.Width));
            text.Append(string.Join("  ", cells).TrimEnd()).Append('\n');
        }

        context.Output.Write(text.ToString());
    }

    private static int WidthOf(List<Cell[]> lines, int column) => Math.Min(MaxPaddedWidth, lines.Max(line => line[column].Text.Length));

    private IEnumerable<int> UsedColumns()
    {
        var count = _rows.Count > 0 ? _rows[0].Length : 0;
        return Enumerable.Range(0, count).Where(column => _rows.Exists(row => row[column].Text.Length > 0));
    }
}
