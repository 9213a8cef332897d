using System.Buffers;
using System.Net;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Rules;

/// <summary>
/// Every usual reading of a value, for tests that exclude. Such a test holds only if it holds for all of them, since the backend may
/// take any one. An extra reading can only deny.
/// </summary>
internal static class ValueReadings
{
    public const int MaxReadings = 5_000;

    public static readonly string CannotRead =
        $"the value is an object, a nested list or a list of more than {MaxReadings} parts, which cannot be compared";

    private static readonly char[] Separators = [',', ';', '[', ']', '\n', '\r', '\t'];
    private static readonly char[] SeparatorsAndSpace = [.. Separators, ' '];
    private static readonly char[] Wrappers = ['"', '\'', '{', '}', '(', ')', ' '];

    // A text of these alone has no other reading.
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.:/@|");

    /// <summary>Null for an object, a nested list, or too many parts.</summary>
    public static HashSet<string>? Of(RuleValue subject)
    {
        if (subject.Texts() is not { } texts)
        {
            return null;
        }

        // `Domain Admins` in an array is one group, and `Ann Lee` one name.
        var splitsAtSpaces = subject.Variable is { IsSpacedList: true } || !(subject.IsArray || subject.IsSingleValuedClaim);
        HashSet<string> readings = [];
        foreach (var text in texts)
        {
            readings.Add(text);
            readings.Add(text.Trim());
            readings.Add(RequestSpellings.WithoutOptionalEnd(subject.Variable, text));
            if (IsPlain(text))
            {
                continue;
            }

            readings.UnionWith(ListInText.Parse(text.Trim()) ?? []);
            AddParts(readings, text, Separators);
            if (splitsAtSpaces)
            {
                AddParts(readings, text, SeparatorsAndSpace);
            }
        }

        return readings.Count > MaxReadings ? null : readings;
    }

    /// <summary>The text of a value for which <see cref="Of"/> gives only that text, as for most ids. Null for any other value.</summary>
    public static string? OnlyReading(RuleValue subject)
    {
        if (subject.Value.Scalar is not { } text || !IsPlain(text))
        {
            return null;
        }

        return RequestSpellings.WithoutOptionalEnd(subject.Variable, text) == text ? text : null;
    }

    public static bool HasAddressIn(NetworkSet networks, HashSet<string> readings) =>
        !networks.IsEmpty && readings.Select(CanonicalValue.ParseLenientAddress).OfType<IPAddress>().Any(networks.Contains);

    private static bool IsPlain(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExcept(Plain);

    private static void AddParts(HashSet<string> readings, string text, char[] separators)
    {
        var known = readings.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var range in text.AsSpan().SplitAny(separators))
        {
            if (readings.Count > MaxReadings)
            {
                return;
            }

            var part = text.AsSpan(range).Trim(Wrappers);
            if (part.IsEmpty)
            {
                continue;
            }

            known.Add(part);
            if (part.ContainsAny('%', '+'))
            {
                readings.Add(WebUtility.UrlDecode(part.ToString()));
            }
        }
    }
}
