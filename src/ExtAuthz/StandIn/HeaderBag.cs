namespace ExtAuthz.StandIn;

/// <summary>A request's header lines. Names are in lower case, and each character of a value is one byte on the wire.</summary>
internal sealed class HeaderBag
{
    private readonly List<(string Name, string Value)> _lines = [];

    public IReadOnlyList<(string Name, string Value)> Lines => _lines;

    /// <summary>The values of that name, joined by commas. Null if there is none.</summary>
    public string? this[string name]
    {
        get
        {
            var values = _lines.Where(line => line.Name == name).Select(line => line.Value).ToList();
            return values.Count == 0 ? null : string.Join(',', values);
        }
    }

    public void Add(string name, string value) => _lines.Add((name, value));

    public void Set(string name, string value)
    {
        Remove(name);
        Add(name, value);
    }

    public void Remove(string name) => RemoveWhere(each => each == name);

    public void RemoveWhere(Func<string, bool> matchesName) => _lines.RemoveAll(line => matchesName(line.Name));

    /// <summary>The items of a comma-separated header such as <c>connection</c>, in lower case.</summary>
    public string[] Tokens(string name) =>
        (this[name] ?? "").ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
