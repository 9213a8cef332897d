using System.Collections.Immutable;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Rules;

/// <summary>Reads a <c>require</c> list.</summary>
internal sealed class RuleReader
{
    private readonly Func<Variable, string?> _whyUnavailable;
    private readonly Dictionary<string, Template> _subjectsByVariable = [];

    private RuleReader(Func<Variable, string?> whyUnavailable) => _whyUnavailable = whyUnavailable;

    /// <param name="require">The list.</param>
    /// <param name="whyUnavailable">Says why a variable could never have a value in this place, or gives null.</param>
    public static ImmutableArray<Rule> Read(Setting? require, Func<Variable, string?> whyUnavailable) =>
        require is null ? [] : new RuleReader(whyUnavailable).ReadRules(require, allowNone: true);

    private static Template? ReadSubject(Setting setting)
    {
        if (setting.Name == "claim")
        {
            return setting.Parse(ParseClaim);
        }

        var template = setting.ParseExpression(Template.Parse);
        if (template?.Constant is not null)
        {
            setting.Error(
                "`value` is a constant, so the rule would test nothing", "write an expression such as `$context.identity.sourceIp`");
        }

        return template;
    }

    private static Template ParseClaim(string name)
    {
        if (name.StartsWith('$'))
        {
            throw new SyntaxException("`claim` takes a name, not an expression", "write `value` in its place");
        }

        return Template.Of(Variables.Claim(name));
    }

    private static string Describe(Setting subjectSetting, Template subject, Setting testSetting)
    {
        var comparesText = testSetting.Name is not ("inCidr" or "notInCidr" or "olderThanYears");
        var isSecret = comparesText && subject.Variables.Any(variable => variable.MayBeSecret);
        return $"{subjectSetting.Shown} {testSetting.Name} {(isSecret ? "(not shown)" : testSetting.Shown)}";
    }

    private ImmutableArray<Rule> ReadRules(Setting list, bool allowNone) => [.. list.Items(allowNone).Select(ReadRule).OfType<Rule>()];

    private Rule? ReadRule(Setting setting)
    {
        var section = setting.Section(["claim", "value", "any", .. ValueTestReader.Names]);
        if (section["any"] is not { } any)
        {
            return ReadValueRule(setting, section);
        }

        section.AtMostOneOf(["any", "claim", "value", .. ValueTestReader.Names]);
        return new AnyRule(ReadRules(any, allowNone: false), setting.Fingerprint(), setting.Position);
    }

    private Rule? ReadValueRule(Setting setting, Section section)
    {
        var subjectSetting = section.OneOf("claim", "value");
        var subject = subjectSetting is null ? null : ReadSubject(subjectSetting);
        var testSetting = section.OneOf(ValueTestReader.Names);
        var test = testSetting is null ? null : ValueTestReader.Read(testSetting);
        if (subject is null || test is null)
        {
            return null;
        }

        var description = Describe(subjectSetting!, subject, testSetting!);
        var rule = new ValueRule(Shared(subject), test, description, setting.Fingerprint(), setting.Position);
        CheckVariables(setting, rule);
        if (subjectSetting!.WarnIfUnfilled(ValueTestReader.DeniesAll, hasOwnVariables: true))
        {
            return new DenyAllRule(description, UnfilledTest.Why, setting.Position);
        }

        return rule;
    }

    // Rules on one variable share its reader, so that a long list of them stays in the processor's cache.
    private Template Shared(Template subject)
    {
        if (subject.Single is not { } variable)
        {
            return subject;
        }

        _subjectsByVariable.TryAdd(variable.Text, subject);
        return _subjectsByVariable[variable.Text];
    }

    private void CheckVariables(Setting setting, Rule rule)
    {
        foreach (var variable in rule.Variables)
        {
            var name = (variable.Origin == VariableOrigin.Claim ? "the claim " : "") + SafeText.Quote(variable.Text);
            if (_whyUnavailable(variable) is { } why)
            {
                setting.Error($"{name} never has a value here: {why}", "correct the rule, or move it to where it has one");
            }
            else if (variable.Origin == VariableOrigin.AwsOnly)
            {
                setting.Warn($"{name} has a value only on AWS, so this rule always fails", "test something else, or remove the rule");
            }
        }
    }
}
