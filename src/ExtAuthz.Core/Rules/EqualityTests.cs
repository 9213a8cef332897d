using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Core.Rules;

/// <summary><c>equals</c>. It compares text, so <c>true</c> equals <c>"true"</c>.</summary>
internal sealed class EqualsTest(Template operand) : IValueTest
{
    public IReadOnlyList<Template> Expressions { get; } = operand.Constant is null ? [operand] : [];

    public bool AllowsJoinedHeaders { get; } = operand.Constant is not null;

    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        if (subject.Value.Scalar is not { } text)
        {
            return "the value is a list or an object, which equals nothing; try anyOf";
        }

        return text == operand.Read(context).Scalar ? null : IValueTest.OtherValue;
    }
}

/// <summary><c>anyOf</c>.</summary>
internal sealed class AnyOfTest(Operands operands) : IValueTest
{
    private readonly HashSet<string> _constants = [.. operands.Constants];

    public IReadOnlyList<Template> Expressions => operands.Expressions;

    public bool AllowsJoinedHeaders => operands.Expressions.Count == 0;

    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        if (subject.ItemsAndWhole() is not { } items)
        {
            return IValueTest.NotText;
        }

        if (operands.ReadExpressions(context) is not { } fromRequest)
        {
            return Operands.Unreadable;
        }

        return _constants.Overlaps(items) || items.Overlaps(fromRequest) ? null : IValueTest.OtherValue;
    }
}

/// <summary><c>allOf</c>. With nothing to compare with, it fails.</summary>
internal sealed class AllOfTest(Operands operands) : IValueTest
{
    public IReadOnlyList<Template> Expressions => operands.Expressions;

    public bool AllowsJoinedHeaders => operands.Expressions.Count == 0;

    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        if (subject.ItemsAndWhole() is not { } items)
        {
            return IValueTest.NotText;
        }

        if (operands.ReadExpressions(context) is not { } fromRequest)
        {
            return Operands.Unreadable;
        }

        var isEmpty = operands.Constants.Count == 0 && fromRequest.Count == 0;
        var hasAll = items.IsSupersetOf(operands.Constants) && items.IsSupersetOf(fromRequest);
        return hasAll && !isEmpty ? null : IValueTest.OtherValue;
    }
}
