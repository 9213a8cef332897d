using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace ExtAuthz.Core.Paths;

/// <summary>
/// Refuses the paths that a backend could read otherwise than the router does. Envoy passes all of them on as sent,
/// so this is the only guard.
/// </summary>
internal sealed record PathGuard(bool AllowEncodedSlashes, bool AllowSemicolons)
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/-._~!$&'()*+,=:@[]{}|^`\"<>");

    /// <summary>Why the path is refused, or null.</summary>
    public string? Fault(ReadOnlySpan<char> path)
    {
        if (path is not ['/', ..])
        {
            return "does not start with `/`";
        }

        return path.ContainsAnyExcept(Plain) ? CharacterFault(path) ?? DecodedFault(path) : DotFault(path);
    }

    private string? CharacterFault(ReadOnlySpan<char> path)
    {
        for (var i = 0; i < path.Length; i++)
        {
            var fault = path[i] switch
            {
                '%' when !TryReadEscape(path[i..], out _) => "has a `%` without two hex digits",
                '%' when IsEncodedSlash(path[i..]) && !AllowEncodedSlashes => "has `%2F` (api.allowEncodedSlashes lets it in)",
                ';' when !AllowSemicolons => "has `;` (api.allowSemicolons lets it in)",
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

    private static string? DecodedFault(ReadOnlySpan<char> path)
    {
        var bytes = new byte[path.Length];
        var length = 0;
        for (var i = 0; i < path.Length; i++)
        {
            var isEscape = TryReadEscape(path[i..], out var value);
            bytes[length++] = isEscape ? value : (byte)path[i];
            i += isEscape ? 2 : 0;
        }

        if (!Utf8.IsValid(bytes.AsSpan(0, length)))
        {
            return "has escapes that are not UTF-8";
        }

        var decoded = Encoding.UTF8.GetString(bytes, 0, length);
        return decoded.Contains('\\') ? "has a backslash"
            : decoded.Any(char.IsControl) ? "has an encoded control character"
            : DotFault(decoded);
    }

    private static string? DotFault(ReadOnlySpan<char> decoded)
    {
        if (!decoded.Contains("/.", StringComparison.Ordinal))
        {
            return null;
        }

        foreach (var range in decoded.Split('/'))
        {
            // Servlet containers drop a segment's parameters, and so read `..;x` as `..`.
            if (decoded[range] is "." or ".." or ['.', ';', ..] or ['.', '.', ';', ..])
            {
                return "has a dot segment";
            }
        }

        return null;
    }

    public static bool IsEncodedSlash(ReadOnlySpan<char> text) => text is ['%', '2', 'F' or 'f', ..];

    private static bool TryReadEscape(ReadOnlySpan<char> text, out byte value)
    {
        value = 0;
        return text is ['%', var high, var low, ..] && char.IsAsciiHexDigit(high) && char.IsAsciiHexDigit(low)
            && byte.TryParse(text[1..3], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value);
    }
}
