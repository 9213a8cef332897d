using System.Globalization;
using System.Text;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Requests;

/// <summary>Turns any value into printable ASCII that a backend can decode. A line break in a claim must not end the header.</summary>
internal static class HeaderValues
{
    public static string? Encode(Value value) => value.Scalar is { } text ? Encode(text) : value.Text;

    public static string Encode(string text)
    {
        // HTTP drops the spaces around a value, so those are encoded too.
        var hasOuterSpace = text.StartsWith(' ') || text.EndsWith(' ');
        if (!hasOuterSpace && !text.Contains('%') && !text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var bytes = Encoding.UTF8.GetBytes(text);
        var firstInner = bytes.AsSpan().IndexOfAnyExcept((byte)' ');
        var lastInner = bytes.AsSpan().LastIndexOfAnyExcept((byte)' ');
        var encoded = new StringBuilder(bytes.Length + 16);
        for (var i = 0; i < bytes.Length; i++)
        {
            var character = (char)bytes[i];
            var isInner = i >= firstInner && i <= lastInner;
            if (isInner && char.IsBetween(character, ' ', '~') && character != '%')
            {
                encoded.Append(character);
            }
            else
            {
                encoded.Append(CultureInfo.InvariantCulture, $"%{bytes[i]:X2}");
            }
        }

        return encoded.ToString();
    }
}
