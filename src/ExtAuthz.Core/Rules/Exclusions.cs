using System.Buffers;
using System.Net;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Rules;

/// <summary>
/// Builds <c>noneOf</c> and <c>notLike</c>. An operand that was meant as a list, a pattern or a network would exclude nobody,
/// so it gets a warning, and excludes what it was meant to as well.
/// </summary>
internal static partial class Exclusions
{
    private static readonly SearchValues<char> IdCharacters = SearchValues.Create("0123456789@");

    public static NoneOfTest NoneOf(Setting test, Operands operands)
    {
        var values = WithListsSplit(test, operands.Constants, LooksLikeList, "use `notLike` for one value with a comma");

        // `*` alone is a value, as in a list of permissions: excluding everything has no use.
        var patterns = values.FindAll(value => value.Contains('*') && value != "*");
        if (patterns.Count > 0)
        {
            test.Warn("`noneOf` compares whole values, but one has a `*`, so it is read as a pattern too", "use `notLike` for patterns");
        }

        return new NoneOfTest(operands with { Constants = values }, NotLikeTest.IgnoringCase(patterns), FindNetworks(test, values));
    }

    public static NotLikeTest NotLike(Setting test, Operands operands)
    {
        var patterns = WithListsSplit(test, operands.Constants, LooksLikePatternList, "write `?` for a comma inside a pattern");
        return new NotLikeTest(operands with { Constants = patterns }, FindNetworks(test, patterns));
    }

    /// <summary>A distinguished name such as <c>CN=a,O=b</c> has commas of its own, and so has a user agent's comment.</summary>
    public static bool LooksLikeList(string value)
    {
        var parts = Split(Comment().Replace(value, ""));
        return parts.Length > 1 && !Array.TrueForAll(parts, part => part.Contains('='));
    }

    private static bool LooksLikePatternList(string value) => LooksLikeList(value) && Split(value).Count(part => part.Contains('*')) > 1;

    // `Domain Admins` and `Tier 1` are one value each, so every word must look like an id or an address.
    private static string[] SplitSpacedIds(string value)
    {
        var words = value.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        var areIds = Array.TrueForAll(words, word => word.Length > 1 && word.AsSpan().ContainsAny(IdCharacters));
        return words.Length > 1 && areIds ? words : [];
    }

    private static string[] Split(string value) =>
        value.Split([',', ';', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static List<string> WithListsSplit(Setting test, IReadOnlyList<string> constants, Func<string, bool> isList, string forOneValue)
    {
        List<string> values = [.. constants];
        var hasList = false;
        foreach (var constant in constants)
        {
            if (isList(constant) || ListInText.Parse(constant) is not null)
            {
                hasList = true;
                values.AddRange(ListInText.Parse(constant) ?? [.. Split(constant)]);
            }
            else if (SplitSpacedIds(constant) is { Length: > 0 } ids)
            {
                hasList = true;
                values.AddRange(ids);
            }

            values.AddRange(PastedValue.OtherReadings(constant));
        }

        if (hasList)
        {
            test.Warn(
                $"{test.QuotedName} has one value that looks like a list, so each of its parts is excluded too",
                $"write a list in brackets, like `[a, b]`, or one value a line in a file; {forOneValue}");
        }

        if (constants.Any(PastedValue.HasDecomposedAccent))
        {
            test.Warn(
                $"{test.QuotedName} has a letter with a separate accent character (Unicode NFD), so it does not exclude the usual spelling",
                "type the letter again, or save the file in Unicode NFC");
        }

        return values;
    }

    private static NetworkSet FindNetworks(Setting test, List<string> values)
    {
        List<IPNetwork> networks = [];
        foreach (var value in values)
        {
            if (value.Contains('/') && Addresses.TryParseNetwork(value, out var network))
            {
                networks.Add(network);
            }
        }

        if (networks.Count > 0)
        {
            test.Warn(
                $"{test.QuotedName} compares text, but one value is a CIDR block, so its addresses are excluded too",
                "use `notInCidr` for networks");
        }

        return new NetworkSet(networks);
    }

    // After a product and its version, as in `Mozilla/5.0 (X11; Linux)`.
    [GeneratedRegex(@"(?<=[0-9]) \([^()]*\)")]
    private static partial Regex Comment();
}
