using System.Collections.Immutable;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Rules;

internal static class RuleReader
{
    private static readonly string[] Tests = ["equals", "anyOf", "allOf", "noneOf", "like", "inCidr", "olderThanYears"];

    /// <param name="require">The list.</param>
    /// <param name="whyUnavailable">Says why a variable could never have a value in this place, or gives null.</param>
    public static ImmutableArray<Rule> Read(Setting? require, Func<Variable, string?> whyUnavailable) =>
        [.. require?.Items().Select(item => ReadRule(item, whyUnavailable)).OfType<Rule>() ?? []];

    private static Rule? ReadRule(Setting setting, Func<Variable, string?> whyUnavailable)
    {
        var section = setting.Section(["claim", "value", .. Tests]);
        var subjectSetting = section.OneOf("claim", "value");
        var subject = subjectSetting is null ? null : ReadSubject(subjectSetting);
        var test = section.OneOf(Tests);
        if ((test is null ? null : ReadCondition(test)) is not { } condition || subject is null)
        {
            return null;
        }

        var isSecret = subject.Variables.Any(variable => variable.MayBeSecret) && condition is Comparison;
        var description = $"{subjectSetting!.Shown} {test!.Name} {(isSecret ? "(not shown)" : test.Shown)}";
        var rule = new Rule(subject, condition, description, setting.Fingerprint(), setting.Position);
        foreach (var variable in rule.Variables)
        {
            if (whyUnavailable(variable) is { } why)
            {
                var what = variable.Origin == VariableOrigin.Claim ? "the claim " : "";
                setting.Error(
                    $"{what}{SafeText.Quote(variable.Text)} never has a value here: {why}",
                    "correct the rule, or move it to where it has one");
            }
        }

        return rule;
    }

    private static Template? ReadSubject(Setting setting)
    {
        if (setting.Name == "claim")
        {
            return setting.Parse(name => name.StartsWith('$')
                ? throw new SyntaxException("`claim` takes a name, not an expression", "write `value` in its place")
                : Template.Of(Variables.Claim(name)));
        }

        var template = setting.ParseExpression(Template.Parse);
        if (template?.Constant is not null)
        {
            setting.Error(
                "`value` is a constant, so the rule would test nothing", "write an expression such as `$context.identity.sourceIp`");
        }

        return template;
    }

    private static RuleCondition? ReadCondition(Setting test)
    {
        switch (test.Name)
        {
            case "olderThanYears":
                return test.Integer(0, 150) is { } years ? new OlderThanYears((int)years) : null;
            case "inCidr":
                return new InCidr(test.Networks(allowNone: false));
            case "equals":
                return Operand(test) is { } operand ? new Comparison(test.Name, [operand]) : null;
            default:
                return new Comparison(test.Name, [.. test.Items(allowNone: false).Select(Operand).OfType<Template>()]);
        }
    }

    // YAML has several spellings of a boolean, and JSON one.
    private static Template? Operand(Setting setting) =>
        setting.Node is ScalarNode { IsPlain: true, Text: "True" or "TRUE" or "False" or "FALSE" } flag
            ? Template.Parse(flag.Text.ToLowerInvariant())
            : setting.ParseExpression(Template.Parse);
}
