using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Rules;

/// <summary><c>like</c>: the value, or an item of it, fits a pattern.</summary>
internal sealed class LikeTest(Operands operands) : IValueTest
{
    public const string TooLong = "the value is too long to be compared with this many patterns";

    private readonly PatternSet _constants = new(operands.Constants);

    public IReadOnlyList<Template> Expressions => operands.Expressions;

    public bool AllowsJoinedHeaders => operands.HasComma && operands.Expressions.Count == 0;

    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        if (subject.ItemsAndWhole() is not { } items)
        {
            return IValueTest.NotText;
        }

        if (operands.ReadPatterns(context) is not { } fromRequest)
        {
            return Operands.UnreadablePattern;
        }

        var matches = _constants.MatchesAny(items);
        if (matches == false && fromRequest.Count > 0)
        {
            matches = new PatternSet(fromRequest).MatchesAny(items);
        }

        return matches switch
        {
            true => null,
            false => IValueTest.OtherValue,
            null => TooLong,
        };
    }
}

/// <summary><c>notLike</c>: no reading of the value fits a pattern, in any case.</summary>
/// <param name="operands">The patterns.</param>
/// <param name="networks">Constants that look like CIDR blocks, which exclude their addresses as well.</param>
internal sealed class NotLikeTest(Operands operands, NetworkSet networks) : IValueTest
{
    private readonly PatternSet _constants = IgnoringCase(operands.Constants);

    public IReadOnlyList<Template> Expressions => operands.Expressions;

    public bool AllowsJoinedHeaders => operands.Expressions.Count == 0;

    /// <summary>Such patterns mostly name domains and paths, whose case a client may change at will.</summary>
    public static PatternSet IgnoringCase(IEnumerable<string> patterns) => new(patterns.Select(pattern => pattern.ToLowerInvariant()));

    /// <param name="patterns">From <see cref="IgnoringCase"/>.</param>
    /// <param name="readings">Of the value.</param>
    public static string? FindMatch(PatternSet patterns, HashSet<string> readings)
    {
        var spellings = readings.Select(reading => reading.ToLowerInvariant()).ToHashSet();

        // `ann@evil.example.` is at `evil.example`, and `::ffff:10.0.0.1` is `10.0.0.1`.
        spellings.UnionWith([.. spellings.Select(spelling => spelling.TrimEnd('.'))]);
        spellings.UnionWith(readings.Select(reading => CanonicalValue.ParseLenientAddress(reading)?.ToString()).OfType<string>());
        return patterns.MatchesAny(spellings) switch
        {
            true => "the value fits one of those patterns",
            false => null,
            null => LikeTest.TooLong,
        };
    }

    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        if (ValueReadings.Of(subject) is not { } readings)
        {
            return ValueReadings.CannotRead;
        }

        if (operands.ReadPatterns(context) is not { } fromRequest)
        {
            return Operands.UnreadablePattern;
        }

        if (ValueReadings.HasAddressIn(networks, readings))
        {
            return NotInCidrTest.InNetwork;
        }

        return FindMatch(_constants, readings) ?? (fromRequest.Count == 0 ? null : FindMatch(IgnoringCase(fromRequest), readings));
    }
}
