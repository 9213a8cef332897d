using System.Globalization;
using System.Text;

namespace ExtAuthz.Core.Paths;

/// <summary>Percent-encoding byte by byte, which <see cref="Uri"/> does not offer.</summary>
internal static class PercentEncoding
{
    public const int EscapeLength = 3;

    /// <summary>Reads the <c>%XX</c> that the text starts with.</summary>
    public static bool TryReadEscape(ReadOnlySpan<char> text, out byte value)
    {
        value = 0;
        if (text.Length < EscapeLength || text[0] != '%' || !char.IsAsciiHexDigit(text[1]) || !char.IsAsciiHexDigit(text[2]))
        {
            return false;
        }

        value = byte.Parse(text[1..EscapeLength], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
        return true;
    }

    /// <summary>Escapes every byte but RFC 3986's unreserved characters, in upper-case hex.</summary>
    public static void Append(StringBuilder text, byte value)
    {
        if (char.IsAsciiLetterOrDigit((char)value) || "-._~"u8.Contains(value))
        {
            text.Append((char)value);
        }
        else
        {
            text.Append(CultureInfo.InvariantCulture, $"%{value:X2}");
        }
    }
}
