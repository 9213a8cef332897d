using System.Globalization;
using System.Net;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Policies;

/// <summary>Parses the typed values that conditions compare. Each method returns null for text of another type.</summary>
internal static class ConditionValues
{
    private static readonly string[] DateFormats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd", "yyyy-MM"];

    public static bool? ParseBoolean(string text)
    {
        if (text.Equals("true", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        return text.Equals("false", StringComparison.OrdinalIgnoreCase) ? false : null;
    }

    public static decimal? ParseNumber(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>Returns seconds since 1970, which is also the second way to write a date.</summary>
    public static decimal? ParseDate(string text)
    {
        if (DateTimeOffset.TryParseExact(text, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date))
        {
            return date.ToUnixTimeMilliseconds() / 1000m;
        }

        return ParseNumber(text);
    }

    public static IPAddress? ParseAddress(string text) => Addresses.TryParse(text, out var address) ? address : null;
}
