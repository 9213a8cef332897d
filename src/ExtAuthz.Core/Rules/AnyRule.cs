using System.Collections.Immutable;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Rules;

/// <summary><c>any</c>: holds if one of its rules does.</summary>
internal sealed class AnyRule(ImmutableArray<Rule> rules, string fingerprint, Position position)
    : Rule(Describe(rules), fingerprint, position, rules.SelectMany(rule => rule.Variables))
{
    private const int MaxShown = 10;

    public override string? FindFailure(CheckContext context)
    {
        foreach (var rule in rules)
        {
            if (rule.FindFailure(context) is null)
            {
                return null;
            }
        }

        return "none of its rules holds";
    }

    public override string Explain(CheckContext context) =>
        "any of: " + string.Join("; or ", rules.Take(MaxShown).Select(rule => rule.Explain(context)));

    private static string Describe(ImmutableArray<Rule> rules)
    {
        var shown = string.Join(" or ", rules.Take(MaxShown).Select(rule => rule.Description));
        return rules.Length > MaxShown ? $"({shown} or ...)" : $"({shown})";
    }
}
