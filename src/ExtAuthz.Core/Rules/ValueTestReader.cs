using System.Net;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Rules;

/// <summary>Reads a rule's test with its operands.</summary>
internal static class ValueTestReader
{
    public const string DeniesAll = "the rule always fails";

    private static readonly OrderedDictionary<string, Func<Setting, IValueTest?>> Readers = new()
    {
        ["equals"] = ReadEquals,
        ["anyOf"] = test => new AnyOfTest(ReadGrants(test)),
        ["allOf"] = test => ReadDemands(test) is { } operands ? new AllOfTest(operands) : new UnfilledTest(),
        ["noneOf"] = test => ReadDemands(test) is { } operands ? Exclusions.NoneOf(test, operands) : new UnfilledTest(),
        ["like"] = test => new LikeTest(ReadGrants(test)),
        ["notLike"] = test => ReadDemands(test) is { } operands ? Exclusions.NotLike(test, operands) : new UnfilledTest(),
        ["inCidr"] = test => new InCidrTest(ReadNetworks(test)),
        ["notInCidr"] = test => new NotInCidrTest(ReadNetworks(test)),
        ["olderThanYears"] = test => test.Integer(0, 150) is { } years ? new OlderThanYearsTest((int)years) : null,
    };

    public static string[] Names { get; } = [.. Readers.Keys];

    /// <summary>Equal tests are one object, since every route may name the same long list.</summary>
    public static IValueTest? Read(Setting test) => test.Share(() => Readers[test.Name](test));

    private static IValueTest? ReadEquals(Setting test)
    {
        if (ReadOperand(test) is not { } operand)
        {
            return null;
        }

        return test.WarnIfUnfilled(DeniesAll, hasOwnVariables: true) ? new UnfilledTest() : new EqualsTest(operand);
    }

    /// <summary>For a list of which one item suffices, so that an unfilled item can be left out.</summary>
    private static Operands ReadGrants(Setting test)
    {
        List<Template> operands = [];
        foreach (var item in Items(test))
        {
            if (ReadOperand(item) is { } operand && !item.WarnIfUnfilled("that item matches nobody", hasOwnVariables: true))
            {
                operands.Add(operand);
            }
        }

        var grants = ToOperands(operands);
        if (test.Node is ScalarNode && grants.Constants.Any(Exclusions.LooksLikeList))
        {
            test.Warn($"{test.QuotedName} is one value with a comma in it, not a list", "write a list in brackets, like `[a, b]`");
        }

        return grants;
    }

    /// <summary>For a list of which every item counts. Null if one is unfilled, since leaving it out would widen access.</summary>
    private static Operands? ReadDemands(Setting test)
    {
        var items = Items(test);
        var operands = ToOperands([.. items.Select(ReadOperand).OfType<Template>()]);
        return items.Exists(item => item.WarnIfUnfilled(DeniesAll, hasOwnVariables: true)) ? null : operands;
    }

    private static NetworkSet ReadNetworks(Setting test) => new([.. Items(test).Select(item => item.Network()).OfType<IPNetwork>()]);

    private static List<Setting> Items(Setting test) => test.Items(allowNone: false).FindAll(item => !item.IsEmptyListFile);

    private static Operands ToOperands(List<Template> operands) => new(
        Constants: [.. operands.Select(operand => operand.Constant).OfType<string>()],
        Expressions: [.. operands.Where(operand => operand.Constant is null)]);

    private static Template? ReadOperand(Setting setting)
    {
        // YAML has several spellings of a boolean, and JSON one.
        if (setting.Node is ScalarNode { IsPlain: true, Text: "True" or "TRUE" or "False" or "FALSE" } flag)
        {
            return Template.Parse(flag.Text.ToLowerInvariant());
        }

        return setting.ParseExpression(Template.Parse);
    }
}
