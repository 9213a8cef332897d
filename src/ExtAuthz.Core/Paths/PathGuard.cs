using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace ExtAuthz.Core.Paths;

/// <summary>
/// Rejects paths that a backend could parse differently from the router. Envoy forwards them unchanged, so this is the only check.
/// </summary>
internal sealed record PathGuard(bool AllowEncodedSlashes, bool AllowSemicolons)
{
    private static readonly SearchValues<char> PlainCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/-._~!$&'()*+,=:@[]{}|^`\"<>");

    public static bool StartsWithEncodedSlash(ReadOnlySpan<char> text) => text.StartsWith("%2F", StringComparison.OrdinalIgnoreCase);

    /// <summary>Why the path is rejected, or null.</summary>
    public string? Fault(ReadOnlySpan<char> path)
    {
        if (!path.StartsWith('/'))
        {
            return "does not start with `/`";
        }

        if (!path.ContainsAnyExcept(PlainCharacters))
        {
            return DotSegmentFault(path);
        }

        return RawFault(path) ?? DecodedFault(path);
    }

    private static string? DecodedFault(ReadOnlySpan<char> path)
    {
        var bytes = PercentDecode(path);
        if (!Utf8.IsValid(bytes))
        {
            return "has escapes that are not UTF-8";
        }

        var decoded = Encoding.UTF8.GetString(bytes);
        if (decoded.Contains('\\'))
        {
            return "has a backslash";
        }

        if (decoded.Any(char.IsControl))
        {
            return "has an encoded control character";
        }

        return DotSegmentFault(decoded);
    }

    private static ReadOnlySpan<byte> PercentDecode(ReadOnlySpan<char> path)
    {
        var bytes = new byte[path.Length];
        var length = 0;
        while (!path.IsEmpty)
        {
            var isEscape = PercentEncoding.TryReadEscape(path, out var value);
            bytes[length++] = isEscape ? value : (byte)path[0];
            path = path[(isEscape ? PercentEncoding.EscapeLength : 1)..];
        }

        return bytes.AsSpan(0, length);
    }

    private static string? DotSegmentFault(ReadOnlySpan<char> decoded)
    {
        if (!decoded.Contains("/.", StringComparison.Ordinal))
        {
            return null;
        }

        foreach (var range in decoded.Split('/'))
        {
            // Servlet containers drop a segment's parameters, and so read `..;x` as `..`.
            var segment = decoded[range];
            if (segment is "." or ".." || segment.StartsWith(".;") || segment.StartsWith("..;"))
            {
                return "has a dot segment";
            }
        }

        return null;
    }

    private string? RawFault(ReadOnlySpan<char> path)
    {
        for (var i = 0; i < path.Length; i++)
        {
            var fault = path[i] switch
            {
                '%' when !PercentEncoding.TryReadEscape(path[i..], out _) => "has a `%` without two hex digits",
                '%' when StartsWithEncodedSlash(path[i..]) && !AllowEncodedSlashes => "has `%2F` (api.allowEncodedSlashes allows it)",
                ';' when !AllowSemicolons => "has `;` (api.allowSemicolons allows it)",
                '#' or '?' => $"has `{path[i]}`",
                <= ' ' or > '~' => "has a raw space, control character or byte outside ASCII",
                _ => null,
            };
            if (fault is not null)
            {
                return fault;
            }
        }

        return null;
    }
}
