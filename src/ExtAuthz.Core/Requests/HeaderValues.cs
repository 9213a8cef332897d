using System.Globalization;
using System.Text;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Requests;

/// <summary>Turns any value into printable ASCII that a backend can turn back. A line break in a claim must not end the header.</summary>
internal static class HeaderValues
{
    public static string? Encode(Value value) => value.Scalar is { } text ? Encode(text) : value.Text;

    public static string Encode(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~') && !text.Contains('%') && text is not ([' ', ..] or [.., ' ']))
        {
            return text;
        }

        // HTTP drops the spaces around a value.
        var bytes = Encoding.UTF8.GetBytes(text);
        var (first, last) = (bytes.AsSpan().IndexOfAnyExcept((byte)' '), bytes.AsSpan().LastIndexOfAnyExcept((byte)' '));
        var encoded = new StringBuilder(bytes.Length + 16);
        foreach (var (i, value) in bytes.Index())
        {
            var isPlain = value is >= (byte)' ' and <= (byte)'~' and not (byte)'%' && i >= first && i <= last;
            _ = isPlain ? encoded.Append((char)value) : encoded.Append(CultureInfo.InvariantCulture, $"%{value:X2}");
        }

        return encoded.ToString();
    }
}
