using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Settings;

/// <summary>The kinds of value that many keys take.</summary>
internal static partial class SettingValues
{
    public static T[] List<T>(this Setting setting, Func<string, T> parse, bool allowNone = true) =>
        [.. setting.Items(allowNone).Select(item => item.Parse(parse)).OfType<T>()];

    public static bool? Flag(this Setting setting) => setting.Parse<bool?>(text => bool.TryParse(text, out var flag)
        ? flag
        : throw new SyntaxException($"{setting.QuotedName} cannot be {SafeText.Quote(text)}", "write `true` or `false`"));

    /// <summary>One of these words, in any case.</summary>
    public static string? Choice(this Setting setting, params string[] words) => setting.Parse(text =>
        Array.Find(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase))
        ?? throw new SyntaxException($"{setting.QuotedName} cannot be {SafeText.Quote(text)}", Spelling.Suggest(text, words)));

    public static string? Matching(this Setting setting, Regex syntax, string kind, string fix) =>
        setting.Parse(text => syntax.IsMatch(text) ? text : throw new SyntaxException($"{SafeText.Quote(text)} is not {kind}", fix));

    public static long? Integer(this Setting setting, long min, long max) => setting.Parse<long?>(text =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number) && number >= min && number <= max
            ? number
            : throw new SyntaxException(
                $"{setting.QuotedName} cannot be {SafeText.Quote(text)}", $"write a whole number from {min} to {max}"));

    public static double? Number(this Setting setting, double max) => setting.Parse<double?>(text =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= 0 && number <= max
            ? number
            : throw new SyntaxException($"{setting.QuotedName} cannot be {SafeText.Quote(text)}", $"write a number from 0 to {max}"));

    public static TimeSpan? Duration(this Setting setting, TimeSpan min, TimeSpan max) => setting.Parse<TimeSpan?>(text =>
    {
        if (DurationSyntax().Match(text) is not { Success: true } match)
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not a duration", "write `300` (seconds), `1500ms`, `30s`, `5m` or `1h`");
        }

        var unit = match.Groups[2].Value switch { "ms" => 1, "m" => 60_000, "h" => 3_600_000, _ => 1000 };
        var milliseconds = Math.Round(double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * unit);
        return milliseconds >= min.TotalMilliseconds && milliseconds <= max.TotalMilliseconds
            ? TimeSpan.FromMilliseconds(milliseconds)
            : throw new SyntaxException(
                $"{setting.QuotedName} cannot be {SafeText.Quote(text)}",
                $"write from {min.TotalSeconds}s to {max.TotalSeconds}s; a bare number counts seconds");
    });

    public static IPNetwork[] Networks(this Setting setting, bool allowNone = true) =>
    [
        .. setting.List<IPNetwork?>(
            text => Addresses.TryParseNetwork(text, out var network)
                ? network
                : throw new SyntaxException($"{SafeText.Quote(text)} is not an address or a CIDR", "write it like `10.0.0.0/8`"),
            allowNone).OfType<IPNetwork>(),
    ];

    /// <summary>An http or https URL. An error does not quote it, since it may hold a key.</summary>
    public static Uri? Url(this Setting setting, Func<Uri, Uri>? check = null) => setting.Parse(text => TryParseUrl(text) is { } url
        ? check?.Invoke(url) ?? url
        : throw new SyntaxException(
            $"{setting.QuotedName} is not a plain http or https URL",
            "write it like `https://host:port/path`, with no user, spaces, variables or fragment"));

    public static Uri? TryParseUrl(string? text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "", Port: > 0 }
        && !text.AsSpan().ContainsAny("{}#\\") && !text.AsSpan().ContainsAnyInRange('\0', ' ') && HasUsableHost(url)
            ? url
            : null;

    /// <summary>Looks up a name that the file defines elsewhere.</summary>
    public static T? Reference<T>(this Setting setting, Dictionary<string, T> known, string kind)
        where T : class?
    {
        if (setting.Text() is not { } name)
        {
            return null;
        }

        if (!known.TryGetValue(name, out var found))
        {
            setting.Error($"unknown {kind} {setting.Shown}", Spelling.Suggest(name, known.Keys, whenNone: "define it"));
        }

        return found;
    }

    // Uri takes some names that it then cannot turn into ASCII.
    private static bool HasUsableHost(Uri url)
    {
        try
        {
            return url.IdnHost.Length > 0;
        }
        catch (Exception error) when (error is UriFormatException or ArgumentException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\A([0-9]{1,12}(?:\.[0-9]{1,6})?)(ms|s|m|h)?\z")]
    private static partial Regex DurationSyntax();
}
