using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Rules;

/// <summary>A rule that applies one test to a <c>claim</c> or a <c>value</c>.</summary>
internal sealed class ValueRule(Template subject, IValueTest test, string description, string fingerprint, Position position)
    : Rule(description, fingerprint, position, subject.Variables.Concat(test.Expressions.SelectMany(operand => operand.Variables)))
{
    // A request that names more fails, since each costs a test.
    private const int MaxOverrides = 3;

    public override string? FindFailure(CheckContext context)
    {
        foreach (var variable in Variables)
        {
            if (FindUnreliable(variable, context) is { } why)
            {
                return why;
            }
        }

        var value = subject.Read(context);
        return value.IsMissing ? "the value is missing" : test.FindFailure(new RuleValue(value, subject.Single), context);
    }

    public override string Explain(CheckContext context)
    {
        var operands = test.Expressions.Select(operand => $", which is {Show(operand, context)}");
        return $"expected {Description}{string.Concat(operands)}; found {Show(subject, context)}";
    }

    private static string Show(Template template, CheckContext context)
    {
        if (template.Read(context).Text is not { } text)
        {
            return "nothing";
        }

        return template.Variables.Any(variable => variable.MayBeSecret) ? $"a value of {text.Length} characters" : SafeText.Quote(text);
    }

    private string? FindUnreliable(Variable variable, CheckContext context)
    {
        // The rule would judge the values joined, and the backend would pick one of them.
        if (variable.IsRepeated(context) || (!test.AllowsJoinedHeaders && JoinedHeaders.MayBeJoined(variable, context)))
        {
            return $"the request has more than one {SafeText.Quote(variable.Name)}";
        }

        if (variable.Origin == VariableOrigin.Stage && context.Stage!.UnfilledVariables.ContainsKey(variable.Name))
        {
            return $"the stage variable {SafeText.Quote(variable.Name)} has an empty or unfilled placeholder";
        }

        return variable.Text == "$context.httpMethod" ? FindFailingOverride(variable, context) : null;
    }

    // The backend may honor a method override. It can be tested in the method's place only where the method is the whole subject.
    private string? FindFailingOverride(Variable method, CheckContext context)
    {
        if (MethodAliases.Overrides(context.Request) is not { } overrides)
        {
            return null;
        }

        overrides.Remove(context.Request.Method);
        var canBeTested = subject.Single == method && overrides.Count <= MaxOverrides;
        var allHold = overrides.All(other => canBeTested && test.FindFailure(new RuleValue(other, method), context) is null);
        return allHold ? null : "the request has a method override that the rule does not allow";
    }
}
