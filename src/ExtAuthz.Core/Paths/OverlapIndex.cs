namespace ExtAuthz.Core.Paths;

/// <summary>Finds the first of many patterns that overlaps a given one, without comparing it to each.</summary>
/// <remarks>
/// Patterns are grouped by layout: method, kind, and which segments are literals. Two patterns overlap if their layouts agree and
/// they have the same text wherever both have a literal. So each pair of layouts needs one dictionary.
/// </remarks>
internal sealed class OverlapIndex
{
    /// <summary>Patterns in further layouts are not compared. Real APIs have a few dozen.</summary>
    public const int MaxLayouts = 500;

    private readonly IReadOnlyList<PathPattern> _patterns;
    private readonly List<int[]> _indexesByLayout;
    private readonly Dictionary<string, List<Table>> _tablesByQueryLayout = [];

    public OverlapIndex(IReadOnlyList<PathPattern> patterns)
    {
        _patterns = patterns;
        var groups = Enumerable.Range(0, patterns.Count).GroupBy(index => LayoutOf(patterns[index]));
        _indexesByLayout = [.. groups.Take(MaxLayouts).Select(group => group.ToArray())];
    }

    /// <summary>The index of the first pattern that overlaps this one, or null.</summary>
    public int? FindFirst(PathPattern pattern) => TablesFor(pattern).Min(table => table.Find(pattern));

    private static string LayoutOf(PathPattern pattern) =>
        $"{pattern.Method} {pattern.IsFull} {string.Concat(pattern.Segments.Select(segment => segment.IsLiteral ? 'L' : 'V'))}";

    private List<Table> TablesFor(PathPattern pattern)
    {
        var layout = LayoutOf(pattern);
        if (_tablesByQueryLayout.TryGetValue(layout, out var tables))
        {
            return tables;
        }

        if (_tablesByQueryLayout.Count == MaxLayouts)
        {
            return [];
        }

        var agreeing = _indexesByLayout.Where(indexes => PatternOverlap.MethodsAndLengthsAgree(pattern, _patterns[indexes[0]]));
        tables = [.. agreeing.Select(indexes => BuildTable(pattern, indexes))];
        _tablesByQueryLayout.Add(layout, tables);
        return tables;
    }

    private Table BuildTable(PathPattern query, int[] indexes)
    {
        var sample = _patterns[indexes[0]];
        var sharedLength = Math.Min(query.Segments.Length, sample.Segments.Length);
        var places = Enumerable.Range(0, sharedLength).Where(place => query.Segments[place].IsLiteral && sample.Segments[place].IsLiteral);
        var table = new Table([.. places]);
        foreach (var index in indexes)
        {
            table.Add(_patterns[index], index);
        }

        return table;
    }

    /// <summary>The first pattern for each combination of literals at these places.</summary>
    private sealed class Table(int[] places)
    {
        private readonly Dictionary<string, int> _firstIndexes = new(StringComparer.OrdinalIgnoreCase);

        public void Add(PathPattern pattern, int index) => _firstIndexes.TryAdd(KeyOf(pattern), index);

        public int? Find(PathPattern pattern) => _firstIndexes.TryGetValue(KeyOf(pattern), out var index) ? index : null;

        private string KeyOf(PathPattern pattern) => string.Join('/', places.Select(place => pattern.Segments[place].Text));
    }
}
