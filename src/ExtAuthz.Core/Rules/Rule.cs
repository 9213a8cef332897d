using System.Collections.Immutable;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Rules;

/// <summary>One entry of <c>require</c>.</summary>
/// <param name="Subject">The claim or value that is tested.</param>
/// <param name="Condition">The test.</param>
/// <param name="Description">The rule as written, less any constant that may be a secret.</param>
/// <param name="Fingerprint">Equal for equal rules.</param>
/// <param name="Position">Where it stands in the file.</param>
internal sealed record Rule(Template Subject, RuleCondition Condition, string Description, string Fingerprint, Position Position)
{
    private Variable[] ClientValues => field ??= [.. Variables.Where(variable => variable.Origin is VariableOrigin.Header or VariableOrigin.Query)];

    public IEnumerable<Variable> Variables => Subject.Variables.Concat(Condition.Operands.SelectMany(operand => operand.Variables));

    public static Denial? CheckAll(ImmutableArray<Rule> rules, CheckContext context)
    {
        foreach (var rule in rules)
        {
            var value = rule.Subject.Read(context);
            var repeated = rule.FindRepeated(context);
            var holds = !value.IsMissing && repeated is null && rule.Condition.Holds(value, rule.Subject.Single, context);
            context.Explanation?.Add("rule", $"expected {rule.Description}{rule.Bindings(context)}; found {Show(rule.Subject, value)}", holds);
            if (!holds)
            {
                // Claims are personal data, so the log gets no more than the kind of value.
                var why = repeated is null ? rule.Why(value) : $"the request has more than one {SafeText.Quote(repeated.Name)}";
                return new Denial(Reason.RuleFailed, $"the rule {rule.Description} (line {rule.Position.Line}) does not hold: {why}");
            }
        }

        return null;
    }

    // A rule would judge the values joined, and the backend would pick one of them. HTTP/2 splits one cookie header by right.
    private Variable? FindRepeated(CheckContext context)
    {
        foreach (var variable in ClientValues)
        {
            if (variable.Origin == VariableOrigin.Query
                ? context.Query[variable.Name].Skip(1).Any()
                : variable.HeaderName != "cookie" && context.Request.Headers.Find(variable.HeaderName, out _) > 1)
            {
                return variable;
            }
        }

        return null;
    }

    private string Why(Value value) => value switch
    {
        { IsMissing: true } => "the value is missing",
        { Scalar: null } when Condition.Name == "equals" => "the value is a list or an object, which equals nothing; try anyOf",
        _ => "the request has another value",
    };

    private string Bindings(CheckContext context) => string.Concat(Condition.Operands
        .Where(operand => operand.Constant is null)
        .Select(operand => $", which is {Show(operand, operand.Read(context))}"));

    private static string Show(Template template, Value value) => value.Text switch
    {
        null => "nothing",
        { } text when template.Variables.Any(variable => variable.MayBeSecret) => $"a value of {text.Length} characters",
        { } text => SafeText.Quote(text),
    };
}
