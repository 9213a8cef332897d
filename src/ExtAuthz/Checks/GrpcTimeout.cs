using System.Globalization;

namespace ExtAuthz.Checks;

/// <summary>The <c>grpc-timeout</c> header: digits and a unit, such as <c>200m</c>.</summary>
internal static class GrpcTimeout
{
    private static readonly TimeSpan Max = TimeSpan.FromMinutes(2);

    /// <summary>A missing or malformed timeout counts as the maximum.</summary>
    public static TimeSpan Parse(string? header)
    {
        if (string.IsNullOrEmpty(header) || SecondsPerUnit(header[^1]) is not { } secondsPerUnit)
        {
            return Max;
        }

        var digits = header.AsSpan(0, header.Length - 1);
        if (!long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count))
        {
            return Max;
        }

        return TimeSpan.FromSeconds(Math.Min(count * secondsPerUnit, Max.TotalSeconds));
    }

    private static double? SecondsPerUnit(char unit) => unit switch
    {
        'H' => 3600,
        'M' => 60,
        'S' => 1,
        'm' => 1e-3,
        'u' => 1e-6,
        'n' => 1e-9,
        _ => null,
    };
}
