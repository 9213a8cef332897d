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
    private readonly HashSet<string> _constants = [.. operands.Constants.Select(CanonicalValue.Of)];

    public IReadOnlyList<Template> Expressions => operands.Expressions;

    // The subject's parts are all tested, but an operand is not split.
    public bool AllowsJoinedHeaders { get; } =
        !operands.Expressions.Any(operand => operand.Variables.Any(variable => variable.Origin == VariableOrigin.Header));

    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        if (ValueReadings.Of(subject) is not { } readings)
        {
            return ValueReadings.CannotRead;
        }

        if (operands.ReadExpressions(context) is not { } fromRequest)
        {
            return Operands.Unreadable;
        }

        var canonical = readings.Select(CanonicalValue.Of).ToHashSet();
        if (_constants.Overlaps(canonical) || canonical.Overlaps(fromRequest.Select(CanonicalValue.Of)))
        {
            return "the value is one of those";
        }

        if (ValueReadings.HasAddressIn(networks, readings))
        {
            return NotInCidrTest.InNetwork;
        }

        return patterns.IsEmpty ? null : NotLikeTest.FindMatch(patterns, readings);
    }
}
