using System.Collections.Immutable;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Core.Rules;

/// <summary>One entry of <c>require</c>.</summary>
/// <param name="Subject">The claim or value that is tested.</param>
/// <param name="Condition">The test.</param>
/// <param name="Description">The rule as written, less any constant that may be a secret.</param>
/// <param name="Fingerprint">Equal for equal rules.</param>
/// <param name="Position">Where it stands in the file.</param>
internal sealed record Rule(Template Subject, Condition Condition, string Description, string Fingerprint, Position Position)
{
    private Variable[] ClientValues => field ??= [.. Variables.Where(variable => variable.Origin is Origin.Header or Origin.Query)];

    public IEnumerable<Variable> Variables => Subject.Variables.Concat(Condition.Operands.SelectMany(operand => operand.Variables));

    public static Refusal? CheckAll(ImmutableArray<Rule> rules, Check check)
    {
        foreach (var rule in rules)
        {
            var value = rule.Subject.Read(check);
            var repeated = rule.FindRepeated(check);
            var holds = !value.IsMissing && repeated is null && rule.Condition.Holds(value, rule.Subject.Single, check);
            check.Explanation?.Add("rule", $"expected {rule.Description}{rule.Bindings(check)}; found {Show(rule.Subject, value)}", holds);
            if (!holds)
            {
                // Claims are personal data, so the log gets no more than the kind of value.
                var why = repeated is null ? rule.Why(value) : $"the request has more than one {SafeText.Quote(repeated.Name)}";
                return new Refusal(Reason.RuleFailed, $"the rule {rule.Description} (line {rule.Position.Line}) does not hold: {why}");
            }
        }

        return null;
    }

    // A rule would judge the values joined, and the backend would pick one of them. HTTP/2 splits one cookie header by right.
    private Variable? FindRepeated(Check check)
    {
        foreach (var variable in ClientValues)
        {
            if (variable.Origin == Origin.Query
                ? check.Query[variable.Name].Skip(1).Any()
                : variable.HeaderName != "cookie" && check.Request.Headers.Find(variable.HeaderName, out _) > 1)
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

    private string Bindings(Check check) => string.Concat(Condition.Operands
        .Where(operand => operand.Constant is null)
        .Select(operand => $", which is {Show(operand, operand.Read(check))}"));

    private static string Show(Template template, Value value) => value.Text switch
    {
        null => "nothing",
        { } text when template.Variables.Any(variable => variable.MayBeSecret) => $"a value of {text.Length} characters",
        { } text => SafeText.Quote(text),
    };
}
