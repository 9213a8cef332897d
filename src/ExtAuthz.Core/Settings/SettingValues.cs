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

    /// <summary>A list in which each item grants something. An item with an empty or mistyped placeholder grants nothing.</summary>
    public static T[] ListOfGrants<T>(this Setting setting, Func<string, T> parse, bool allowNone = true)
    {
        List<T> grants = [];
        foreach (var item in setting.Items(allowNone))
        {
            if (item.Parse(parse) is { } grant && !item.WarnIfUnfilled("that item matches nobody"))
            {
                grants.Add(grant);
            }
        }

        return [.. grants];
    }

    /// <summary>YAML reads <c>a, b</c> without brackets as one value.</summary>
    public static void WarnOfMissingBrackets(this Setting setting)
    {
        if (setting.Node is ScalarNode && setting.Items().Exists(item => item.Text(mayBeEmpty: true)?.Contains(',') == true))
        {
            setting.Warn($"{setting.QuotedName} is one value with a comma in it, not a list", "write a list in brackets, like `[a, b]`");
        }
    }

    public static bool? Flag(this Setting setting) => setting.Parse<bool?>(text =>
        bool.TryParse(text, out var flag) ? flag : throw CannotBe(setting, text, "write `true` or `false`"));

    /// <summary>One of these words, in any case.</summary>
    public static string? Choice(this Setting setting, params string[] words) => setting.Parse(text =>
    {
        var word = Array.Find(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
        return word ?? throw CannotBe(setting, text, Spelling.Suggest(text, words));
    });

    public static string? Matching(this Setting setting, Regex syntax, string kind, string fix) =>
        setting.Parse(text => syntax.IsMatch(text) ? text : throw new SyntaxException($"{SafeText.Quote(text)} is not {kind}", fix));

    public static long? Integer(this Setting setting, long min, long max) => setting.Parse<long?>(text =>
    {
        var isInteger = long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number);
        if (!isInteger || number < min || number > max)
        {
            throw CannotBe(setting, text, $"write a whole number from {min} to {max}");
        }

        return number;
    });

    public static double? Number(this Setting setting, double max) => setting.Parse<double?>(text =>
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        var isInRange = isNumber && number >= 0 && number <= max;
        return isInRange ? number : throw CannotBe(setting, text, $"write a number from 0 to {max}");
    });

    public static TimeSpan? Duration(this Setting setting, TimeSpan min, TimeSpan max) => setting.Parse<TimeSpan?>(text =>
    {
        var milliseconds = ParseMilliseconds(text);
        if (milliseconds < min.TotalMilliseconds || milliseconds > max.TotalMilliseconds)
        {
            throw CannotBe(setting, text, $"write from {min.TotalSeconds}s to {max.TotalSeconds}s; a bare number counts seconds");
        }

        return TimeSpan.FromMilliseconds(milliseconds);
    });

    public static IPNetwork[] Networks(this Setting setting, bool allowNone = true) =>
        [.. setting.Items(allowNone).Select(Network).OfType<IPNetwork>()];

    public static IPNetwork? Network(this Setting setting) => setting.Parse<IPNetwork?>(text =>
    {
        if (!Addresses.TryParseNetwork(text, out var network))
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not an address or a CIDR", "write it like `10.0.0.0/8`");
        }

        return network;
    });

    /// <summary>An http or https URL. An error does not quote it, since it may hold a key.</summary>
    public static Uri? Url(this Setting setting, Func<Uri, Uri>? check = null) => setting.Parse(text =>
    {
        if (TryParseUrl(text) is not { } url)
        {
            throw new SyntaxException(
                $"{setting.QuotedName} is not a plain http or https URL",
                "write it like `https://host:port/path`, with no user, spaces, variables or fragment");
        }

        return check?.Invoke(url) ?? url;
    });

    public static Uri? TryParseUrl(string? text)
    {
        var hasOddCharacter = text.AsSpan().ContainsAny("{}#\\") || text.AsSpan().ContainsAnyInRange('\0', ' ');
        if (hasOddCharacter || !Uri.TryCreate(text, UriKind.Absolute, out var url))
        {
            return null;
        }

        var isPlain = url is { Scheme: "http" or "https", UserInfo: "", Port: > 0 };
        return isPlain && url.HasUsableHost() ? url : null;
    }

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
            setting.Error($"unknown {kind} {setting.Shown}", setting.Suggest(name, known.Keys, whenNone: "define it"));
        }

        return found;
    }

    /// <exception cref="SyntaxException">The text is not a duration.</exception>
    public static double ParseMilliseconds(string text)
    {
        var match = DurationSyntax().Match(text);
        if (!match.Success)
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not a duration", "write `300` (seconds), `1500ms`, `30s`, `5m` or `1h`");
        }

        var unit = match.Groups["unit"].Value switch
        {
            "ms" => 1,
            "m" => 60_000,
            "h" => 3_600_000,
            _ => 1000,
        };
        return Math.Round(double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture) * unit);
    }

    private static SyntaxException CannotBe(Setting setting, string text, string fix) =>
        new($"{setting.QuotedName} cannot be {SafeText.Quote(text)}", fix);

    [GeneratedRegex(@"\A(?<number>[0-9]{1,12}(?:\.[0-9]{1,6})?)(?<unit>ms|s|m|h)?\z")]
    private static partial Regex DurationSyntax();
}
