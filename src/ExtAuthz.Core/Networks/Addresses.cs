using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace ExtAuthz.Core.Networks;

/// <summary>Reads addresses strictly. The platform would take <c>10.1</c> and <c>010.0.0.1</c> for other addresses.</summary>
internal static class Addresses
{
    private const int MappedPrefix = 96;

    private static readonly SearchValues<char> Version6 = SearchValues.Create("0123456789abcdefABCDEF:.");

    /// <summary>Reads a CIDR block or a single address. Bits past the prefix are ignored.</summary>
    public static bool TryParseNetwork(string text, out IPNetwork network)
    {
        network = default;
        var slash = text.IndexOf('/');
        var host = slash < 0 ? text : text.AsSpan(0, slash);
        if (!TryParse(host, out var address))
        {
            return false;
        }

        var bits = host.Contains(':') ? 128 : 32;
        var prefix = bits;
        if (slash >= 0 && !TryParseNumber(text.AsSpan(slash + 1), bits, out prefix))
        {
            return false;
        }

        prefix -= bits == 128 && address.AddressFamily == AddressFamily.InterNetwork ? MappedPrefix : 0;
        if (prefix < 0)
        {
            return false;
        }

        var bytes = address.GetAddressBytes();
        for (var index = 0; index < bytes.Length; index++)
        {
            bytes[index] &= (byte)(0xFF00 >> Math.Clamp(prefix - (index * 8), 0, 8));
        }

        network = new IPNetwork(new IPAddress(bytes), prefix);
        return true;
    }

    /// <summary>Reads an address without port, brackets or zone. An IPv4-mapped address becomes the IPv4 one.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, [MaybeNullWhen(false)] out IPAddress address)
    {
        address = null;
        var colon = text.LastIndexOf(':');
        var isStrict = colon < 0
            ? IsDottedQuad(text)
            : !text.ContainsAnyExcept(Version6) && (!text.Contains('.') || IsDottedQuad(text[(colon + 1)..]));
        if (!isStrict || !IPAddress.TryParse(text, out var parsed))
        {
            return false;
        }

        address = parsed.IsIPv4MappedToIPv6 ? parsed.MapToIPv4() : parsed;
        return true;
    }

    private static bool IsDottedQuad(ReadOnlySpan<char> text)
    {
        foreach (var part in text.Split('.'))
        {
            if (!TryParseNumber(text[part], byte.MaxValue, out _))
            {
                return false;
            }
        }

        return text.Count('.') == 3;
    }

    private static bool TryParseNumber(ReadOnlySpan<char> text, int largest, out int number) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number)
        && number <= largest && !text.ContainsAnyExceptInRange('0', '9') && text is not ['0', _, ..];
}
