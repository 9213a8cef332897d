using System.Globalization;
using System.Text;

namespace ExtAuthz.Core.Signing;

/// <summary>A query string with each name and value in SigV4's one spelling.</summary>
internal sealed class CanonicalQuery
{
    private readonly List<(string Name, string Value)> _pairs = [];

    /// <summary>Null when the query has a bad escape or a raw character outside ASCII, either of which has several readings.</summary>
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
            if (Respell(equals < 0 ? pair : pair[..equals]) is not { } name
                || Respell(equals < 0 ? [] : pair[(equals + 1)..]) is not { } value)
            {
                return null;
            }

            query._pairs.Add((name, value));
        }

        query._pairs.Sort((left, right) =>
            left.Name == right.Name ? string.CompareOrdinal(left.Value, right.Value) : string.CompareOrdinal(left.Name, right.Name));
        return query;
    }

    public static void AppendEncoded(StringBuilder text, byte value) =>
        _ = char.IsAsciiLetterOrDigit((char)value) || "-._~"u8.Contains(value)
            ? text.Append((char)value)
            : text.Append(CultureInfo.InvariantCulture, $"%{value:X2}");

    public string[] Decoded(string name) => [.. _pairs.Where(pair => pair.Name == name).Select(pair => Uri.UnescapeDataString(pair.Value))];

    public string Text(string? without = null) =>
        string.Join('&', _pairs.Where(pair => pair.Name != without).Select(pair => $"{pair.Name}={pair.Value}"));

    // Works on bytes, so that two escapes that are not UTF-8 stay different. `+` is a space, as it is to backends:
    // were it a plus, a signed `%2B` could be swapped for it and change what the backend reads.
    private static string? Respell(ReadOnlySpan<char> raw)
    {
        var text = new StringBuilder(raw.Length);
        for (var index = 0; index < raw.Length; index++)
        {
            var character = raw[index];
            if (character == '%' && raw[(index + 1)..] is [var high, var low, ..]
                && char.IsAsciiHexDigit(high) && char.IsAsciiHexDigit(low))
            {
                AppendEncoded(text, byte.Parse(raw.Slice(index + 1, 2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture));
                index += 2;
            }
            else if (character is '%' or '#' or <= ' ' or > '~')
            {
                return null;
            }
            else
            {
                AppendEncoded(text, (byte)(character == '+' ? ' ' : character));
            }
        }

        return text.ToString();
    }
}
