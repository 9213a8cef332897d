using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace ExtAuthz.Core.Networks;

/// <summary>Parses IP addresses strictly. .NET would accept <c>10.1</c> and <c>010.0.0.1</c>, and read them as other addresses.</summary>
internal static class Addresses
{
    private const int IPv4Bits = 32;
    private const int IPv6Bits = 128;

    private static readonly SearchValues<char> IPv6Characters = SearchValues.Create("0123456789abcdefABCDEF:.");

    /// <summary>Parses a CIDR block or a single address. Bits past the prefix are ignored.</summary>
    public static bool TryParseNetwork(string text, out IPNetwork network)
    {
        network = default;
        var slash = text.IndexOf('/');
        var host = slash < 0 ? text : text.AsSpan(0, slash);
        if (!TryParse(host, out var address))
        {
            return false;
        }

        var isWrittenAsIPv6 = host.Contains(':');
        var maxPrefixLength = isWrittenAsIPv6 ? IPv6Bits : IPv4Bits;
        var prefixLength = maxPrefixLength;
        if (slash >= 0 && !TryParseNumber(text.AsSpan(slash + 1), maxPrefixLength, out prefixLength))
        {
            return false;
        }

        // An IPv4-mapped block has become an IPv4 one.
        if (isWrittenAsIPv6 && address.AddressFamily == AddressFamily.InterNetwork)
        {
            prefixLength -= IPv6Bits - IPv4Bits;
        }

        if (prefixLength < 0)
        {
            return false;
        }

        network = new IPNetwork(ClearHostBits(address, prefixLength), prefixLength);
        return true;
    }

    /// <summary>Parses an address without port, brackets or zone. An IPv4-mapped address becomes the IPv4 one.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, [MaybeNullWhen(false)] out IPAddress address)
    {
        address = null;
        var isStrict = text.Contains(':') ? IsPlainIPv6(text) : IsDottedQuad(text);
        if (!isStrict || !IPAddress.TryParse(text, out var parsed))
        {
            return false;
        }

        address = parsed.IsIPv4MappedToIPv6 ? parsed.MapToIPv4() : parsed;
        return true;
    }

    private static IPAddress ClearHostBits(IPAddress address, int prefixLength)
    {
        var bytes = address.GetAddressBytes();
        for (var index = 0; index < bytes.Length; index++)
        {
            var bitsKept = Math.Clamp(prefixLength - (index * 8), 0, 8);
            bytes[index] &= (byte)(0xFF << (8 - bitsKept));
        }

        return new IPAddress(bytes);
    }

    private static bool IsPlainIPv6(ReadOnlySpan<char> text)
    {
        if (text.ContainsAnyExcept(IPv6Characters))
        {
            return false;
        }

        var lastGroup = text[(text.LastIndexOf(':') + 1)..];
        return !text.Contains('.') || IsDottedQuad(lastGroup);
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

    private static bool TryParseNumber(ReadOnlySpan<char> text, int max, out int number)
    {
        number = 0;
        var hasLeadingZero = text.Length > 1 && text[0] == '0';
        if (hasLeadingZero || text.ContainsAnyExceptInRange('0', '9'))
        {
            return false;
        }

        return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number) && number <= max;
    }
}
