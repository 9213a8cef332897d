namespace ExtAuthz.Benchmarks;

internal static class Markdown
{
    public static void Head(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", columns.Length)) + "|");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
