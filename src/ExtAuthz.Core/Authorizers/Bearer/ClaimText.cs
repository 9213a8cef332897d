using System.Globalization;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>Formats claim values for denial details and for <c>explain</c>.</summary>
internal static class ClaimText
{
    private const int MaxAlternatives = 10;

    public static string Alternatives(IEnumerable<string> values) =>
        string.Join(" or ", values.Take(MaxAlternatives).Select(SafeText.Quote));

    public static string QuoteOrNone(string? value) => value is null ? "none" : SafeText.Quote(value);

    public static string Seconds(double seconds) => string.Create(CultureInfo.InvariantCulture, $"{seconds:0.#} s");
}
