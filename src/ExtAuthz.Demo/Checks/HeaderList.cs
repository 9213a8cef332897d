using System.Collections;
using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;

namespace ExtAuthz.Demo.Checks;

/// <summary>Headers in order, with duplicates, and the edits that Envoy makes to them.</summary>
internal sealed class HeaderList(IEnumerable<(string Name, string Value)> headers) : IEnumerable<(string Name, string Value)>
{
    private readonly List<(string Name, string Value)> _headers = [.. headers];

    /// <summary>The values joined by commas, or null when the header is absent.</summary>
    public string? this[string name]
    {
        get
        {
            var values = _headers.Where(header => SameName(header.Name, name)).Select(header => header.Value).ToList();
            return values.Count > 0 ? string.Join(',', values) : null;
        }
    }

    public static HeaderList Of(CheckRequest check) => check.Attributes?.Request?.Http switch
    {
        null => new([]),
        { HeaderMap: { } map } => new(map.Headers.Select(header => (header.Key.ToStringUtf8(), header.RawValue.ToStringUtf8()))),
        var http => new(http.Headers.Select(header => (header.Key.ToStringUtf8(), header.Value.ToStringUtf8()))),
    };

    public HeaderList Apply(IEnumerable<HeaderValueOption> edits)
    {
        foreach (var edit in edits)
        {
            if (edit.Append != true)
            {
                Remove([edit.Header.Key]);
            }

            _headers.Add((edit.Header.Key.ToLowerInvariant(), edit.Header.Value));
        }

        return this;
    }

    public HeaderList Remove(IEnumerable<string> names)
    {
        _headers.RemoveAll(header => names.Any(name => SameName(header.Name, name)));
        return this;
    }

    public IEnumerator<(string Name, string Value)> GetEnumerator() => _headers.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static bool SameName(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);
}
