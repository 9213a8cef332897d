using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Rules;

/// <summary>Gives one spelling to all texts that a backend would take for the same number, boolean, address or id.</summary>
internal static partial class CanonicalValue
{
    // Longer than any of these values but a number padded with zeros, and short enough that trying every kind costs little.
    private const int MaxLength = 320;

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789+-.eE");

    /// <summary>Any other text stays as it is, case included.</summary>
    public static string Of(string text)
    {
        if (text.Length is 0 or > MaxLength)
        {
            return AsNumber(text) ?? text;
        }

        return AsBoolean(text) ?? AsNumber(text) ?? AsGuid(text) ?? AsAddress(text) ?? AsEmail(text) ?? text;
    }

    /// <summary>Also takes an address with a port, brackets or a zone, and the short and octal forms of IPv4.</summary>
    public static IPAddress? ParseLenientAddress(string text)
    {
        var host = SourceAddress.WithoutPort(text);
        var zone = host.IndexOf('%');
        host = zone < 0 ? host : host[..zone];
        var looksLikeAddress = host.Contains(':') || host.Count('.') >= 2;
        if (!looksLikeAddress || !IPAddress.TryParse(host, out var address))
        {
            return null;
        }

        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    private static string? AsBoolean(string text) => text.Length > "false".Length ? null : text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => AsNumber("1"),
        "false" or "no" or "off" => AsNumber("0"),
        _ => null,
    };

    // As digits and an exponent, since no number type holds every id exactly.
    private static string? AsNumber(string text)
    {
        if (text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            && ulong.TryParse(text.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var hex))
        {
            text = hex.ToString(CultureInfo.InvariantCulture);
        }

        // Most texts end here, which is far cheaper than a match that fails.
        if (text.AsSpan().ContainsAnyExcept(NumberCharacters))
        {
            return null;
        }

        var match = Number().Match(text);
        if (!match.Success)
        {
            return null;
        }

        var fraction = match.Groups["fraction"].Value;
        var digits = (match.Groups["whole"].Value + fraction).TrimStart('0');
        var significant = digits.TrimEnd('0');
        if (significant.Length == 0)
        {
            return "0";
        }

        var written = match.Groups["exponent"].Success ? int.Parse(match.Groups["exponent"].Value, CultureInfo.InvariantCulture) : 0;
        var exponent = written - fraction.Length + (digits.Length - significant.Length);
        return $"{(text[0] == '-' ? "-" : "")}{significant}e{exponent}";
    }

    private static string? AsGuid(string text) => Guid.TryParse(text, out var id) ? id.ToString() : null;

    private static string? AsAddress(string text) => ParseLenientAddress(text)?.ToString();

    private static string? AsEmail(string text) => text.IndexOf('@') > 0 ? text.ToLowerInvariant() : null;

    [GeneratedRegex(@"\A[+-]?(?=\.?[0-9])(?<whole>[0-9]*)(?:\.(?<fraction>[0-9]*))?(?:[eE](?<exponent>[+-]?0*[0-9]{1,4}))?\z")]
    private static partial Regex Number();
}
