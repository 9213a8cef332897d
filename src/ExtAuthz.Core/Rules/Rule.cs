using System.Collections.Immutable;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Core.Rules;

/// <summary>One entry of <c>require</c>.</summary>
/// <param name="description">The rule as written, without any constant that may be a secret.</param>
/// <param name="fingerprint">Equal for equal rules.</param>
/// <param name="position">Its position in the file.</param>
/// <param name="variables">Every variable that it reads.</param>
internal abstract class Rule(string description, string fingerprint, Position position, IEnumerable<Variable> variables)
{
    public string Description { get; } = description;

    public string Fingerprint { get; } = fingerprint;

    public Position Position { get; } = position;

    public ImmutableArray<Variable> Variables { get; } = [.. variables.DistinctBy(variable => variable.Text)];

    /// <summary>True if it may answer differently for two routes, though both have it.</summary>
    public bool ReadsTheRoute =>
        Variables.Any(variable => variable.Text is "$context.routeKey" or "$context.resourcePath" or "$context.resourceId");

    public static Denial? CheckAll(ImmutableArray<Rule> rules, CheckContext context)
    {
        foreach (var rule in rules)
        {
            var failure = rule.FindFailure(context);
            context.Explanation?.Add("rule", rule.Explain(context), passed: failure is null);
            if (failure is not null)
            {
                return new Denial(Reason.RuleFailed, $"the rule {rule.Description} (line {rule.Position.Line}) failed: {failure}");
            }
        }

        return null;
    }

    /// <summary>Why the rule does not hold, or null if it does. Claims are personal data, so this names no value.</summary>
    public abstract string? FindFailure(CheckContext context);

    /// <summary>What the rule expected and found, for <c>explain</c>.</summary>
    public abstract string Explain(CheckContext context);
}
