using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Rules;

/// <summary><c>noneOf</c>: no reading of the value is one of the operands.</summary>
/// <param name="operands">The excluded values.</param>
/// <param name="patterns">Constants that look like patterns, which exclude what they fit as well.</param>
/// <param name="networks">Constants that look like CIDR blocks, which exclude their addresses as well.</param>
internal sealed class NoneOfTest(Operands operands, PatternSet patterns, NetworkSet networks) : IValueTest
{
    private const string IsOneOfThose = "the value is one of those";

    private readonly HashSet<string> _constants = [.. operands.Constants.Select(CanonicalValue.Of)];
    private readonly bool _hasOnlyConstants = operands.Expressions.Count == 0 && patterns.IsEmpty && networks.IsEmpty;

    public IReadOnlyList<Template> Expressions => operands.Expressions;

    // A joined header may be the subject, whose parts are all tested, but not an operand.
    public bool AllowsJoinedHeaders { get; } =
        !operands.Expressions.Any(operand => operand.Variables.Any(variable => variable.Origin == VariableOrigin.Header));

    private HashSet<string> FoldedConstants => field ??= [.. operands.Constants.Select(RequestSpellings.Fold)];

    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        // The common case, an id against a list of ids, needs no set of readings.
        var ignoresCase = RequestSpellings.IgnoresCase(subject.Variable, context);
        if (_hasOnlyConstants && !ignoresCase && ValueReadings.OnlyReading(subject) is { } text)
        {
            return _constants.Contains(CanonicalValue.Of(text)) ? IsOneOfThose : null;
        }

        if (ValueReadings.Of(subject) is not { } readings)
        {
            return ValueReadings.CannotRead;
        }

        if (operands.ReadExclusions(context) is not { } fromRequest)
        {
            return Operands.Unreadable;
        }

        var canonical = readings.Select(CanonicalValue.Of).ToHashSet();
        if (_constants.Overlaps(canonical) || canonical.Overlaps(fromRequest.Select(CanonicalValue.Of)))
        {
            return IsOneOfThose;
        }

        if (ignoresCase && OverlapsWhenFolded(readings, fromRequest))
        {
            return "the value is another spelling of one of those";
        }

        if (ValueReadings.HasAddressIn(networks, readings))
        {
            return NotInCidrTest.InNetwork;
        }

        return patterns.IsEmpty ? null : NotLikeTest.FindMatch(patterns, readings);
    }

    private bool OverlapsWhenFolded(HashSet<string> readings, List<string> fromRequest)
    {
        var folded = readings.Select(RequestSpellings.Fold).ToHashSet();
        return FoldedConstants.Overlaps(folded) || folded.Overlaps(fromRequest.Select(RequestSpellings.Fold));
    }
}
