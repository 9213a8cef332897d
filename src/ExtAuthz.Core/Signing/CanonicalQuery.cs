using System.Text;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Signing;

/// <summary>A query string in SigV4's canonical form: each name and value encoded in one way, and the pairs sorted.</summary>
internal sealed class CanonicalQuery
{
    private readonly List<Parameter> _parameters = [];

    /// <summary>Null when the query has a bad escape or a raw character outside ASCII, since both are ambiguous.</summary>
    public static CanonicalQuery? Parse(ReadOnlySpan<char> raw)
    {
        var query = new CanonicalQuery();
        foreach (var range in raw.Split('&'))
        {
            var pair = raw[range];
            if (pair.IsEmpty)
            {
                continue;
            }

            var equals = pair.IndexOf('=');
            var name = Canonicalize(equals < 0 ? pair : pair[..equals]);
            var value = equals < 0 ? "" : Canonicalize(pair[(equals + 1)..]);
            if (name is null || value is null)
            {
                return null;
            }

            query._parameters.Add(new Parameter(name, value));
        }

        query._parameters.Sort(ByNameThenValue);
        return query;
    }

    public string[] DecodedValues(string name) =>
        [.. _parameters.Where(parameter => parameter.Name == name).Select(parameter => Uri.UnescapeDataString(parameter.Value))];

    public string Text(string? without = null)
    {
        var kept = _parameters.Where(parameter => parameter.Name != without);
        return string.Join('&', kept.Select(parameter => $"{parameter.Name}={parameter.Value}"));
    }

    private static int ByNameThenValue(Parameter left, Parameter right)
    {
        var byName = string.CompareOrdinal(left.Name, right.Name);
        return byName != 0 ? byName : string.CompareOrdinal(left.Value, right.Value);
    }

    // Works on bytes, so that two escapes that are not UTF-8 stay different.
    private static string? Canonicalize(ReadOnlySpan<char> raw)
    {
        var text = new StringBuilder(raw.Length);
        while (!raw.IsEmpty)
        {
            if (PercentEncoding.TryReadEscape(raw, out var escaped))
            {
                PercentEncoding.Append(text, escaped);
                raw = raw[PercentEncoding.EscapeLength..];
                continue;
            }

            if (raw[0] is '%' or '#' or <= ' ' or > '~')
            {
                return null;
            }

            // Backends read `+` as a space. If it were a plus here, an attacker could swap a signed `%2B` for it.
            var character = raw[0] == '+' ? ' ' : raw[0];
            PercentEncoding.Append(text, (byte)character);
            raw = raw[1..];
        }

        return text.ToString();
    }

    private readonly record struct Parameter(string Name, string Value);
}
