using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Core.Rules;

/// <summary>What a test compares with: constants, which are prepared once, and expressions, which are read for each request.</summary>
internal sealed record Operands(IReadOnlyList<string> Constants, IReadOnlyList<Template> Expressions)
{
    public const string Unreadable = "a value that it is compared with is missing, an object or a nested list";
    public const string UnreadablePattern = "a pattern's variable is missing or empty, or holds a wildcard";

    public bool HasComma { get; } = Constants.Any(constant => constant.Contains(','));

    /// <summary>The items of all expressions. Null if one of them cannot be read.</summary>
    public List<string>? ReadExpressions(CheckContext context)
    {
        List<string> values = [];
        foreach (var expression in Expressions)
        {
            if (RuleValue.Read(expression, context).Items() is not { } items)
            {
                return null;
            }

            values.AddRange(items);
        }

        return values;
    }

    /// <summary>As <see cref="ReadExpressions"/>, with every reading of a text. A stage variable can hold a list in no other way.</summary>
    public List<string>? ReadExclusions(CheckContext context)
    {
        List<string> values = [];
        foreach (var expression in Expressions)
        {
            var value = RuleValue.Read(expression, context);
            IEnumerable<string>? items = value.IsArray ? value.Items() : ValueReadings.Of(value);
            if (items is null)
            {
                return null;
            }

            values.AddRange(items);
        }

        return values;
    }

    /// <summary>As <see cref="ReadExpressions"/>. A variable must not widen a pattern, by a wildcard or by being empty.</summary>
    public List<string>? ReadPatterns(CheckContext context)
    {
        foreach (var expression in Expressions)
        {
            foreach (var variable in expression.Variables)
            {
                var text = variable.Read(context).Text.AsSpan();
                if (text.IsEmpty || text.ContainsAny('*', '?'))
                {
                    return null;
                }
            }
        }

        return ReadExpressions(context);
    }
}
