using System.Globalization;
using System.Net;
using System.Text.Json;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Rules;

/// <summary>The test of a rule. What it cannot judge does not hold.</summary>
internal abstract class RuleCondition(string name)
{
    public string Name { get; } = name;

    public virtual IReadOnlyList<Template> Operands => [];

    public abstract bool Holds(Value value, Variable? subject, CheckContext context);
}

/// <summary>
/// <c>equals</c>, <c>anyOf</c>, <c>allOf</c>, <c>noneOf</c> and <c>like</c>. All compare text, so <c>true</c> equals <c>"true"</c>.
/// </summary>
internal sealed class Comparison(string name, IReadOnlyList<Template> operands) : RuleCondition(name)
{
    public override IReadOnlyList<Template> Operands => operands;

    public override bool Holds(Value value, Variable? subject, CheckContext context)
    {
        if (Name == "equals")
        {
            return value.Scalar is { } text && text == operands[0].Read(context).Scalar;
        }

        if (Items(value, subject is { IsSpacedList: true }) is not { } actual || Expected(context) is not { } expected)
        {
            return false;
        }

        // Envoy may have joined two header lines into one, of which the backend reads either.
        if (Name == "noneOf" && subject is { Origin: VariableOrigin.Header })
        {
            actual.AddRange(actual[0].Split(',', StringSplitOptions.TrimEntries));
        }

        return Name switch
        {
            "anyOf" => expected.Exists(actual.Contains),
            "allOf" => expected.Count > 0 && expected.TrueForAll(actual.Contains),
            "noneOf" => !expected.Exists(actual.Contains),
            "like" => expected.Exists(pattern => actual.Exists(item => Wildcard.IsMatch(pattern, item))),
            _ => false,
        };
    }

    private List<string>? Expected(CheckContext context)
    {
        List<string> expected = [];
        foreach (var operand in operands)
        {
            // A wildcard that came with the request must not widen a pattern.
            if (Items(operand.Read(context), operand.Single is { IsSpacedList: true }) is not { } items
                || (Name == "like" && operand.Variables.Any(variable => variable.Read(context).Text.AsSpan().ContainsAny('*', '?'))))
            {
                return null;
            }

            expected.AddRange(items);
        }

        return expected;
    }

    /// <summary>One value is a list of one, since some issuers write a list only for two or more. Null for anything nested.</summary>
    private static List<string>? Items(Value value, bool isSpacedList)
    {
        if (value.Json.ValueKind != JsonValueKind.Array)
        {
            return value.Scalar is not { } text ? null
                : isSpacedList ? [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries)]
                : [text];
        }

        List<string> items = [];
        foreach (var element in value.Json.EnumerateArray())
        {
            if (Items(element.ValueKind == JsonValueKind.Array ? default : new Value(element), isSpacedList) is not { } item)
            {
                return null;
            }

            items.AddRange(item);
        }

        return items;
    }
}

internal sealed class InCidr(IPNetwork[] networks) : RuleCondition("inCidr")
{
    public override bool Holds(Value value, Variable? subject, CheckContext context) =>
        Addresses.TryParse(value.Scalar, out var address) && Array.Exists(networks, network => network.Contains(address));
}

/// <summary>
/// Holds from the birthday on, in UTC. OpenID Connect allows a year alone, taken as its last day, and year 0000, which fails.
/// </summary>
internal sealed class OlderThanYears(int years) : RuleCondition("olderThanYears")
{
    public override bool Holds(Value value, Variable? subject, CheckContext context) =>
        value.Scalar is { } text
        && DateOnly.TryParseExact(
            text.Length == 4 ? text + "-12-31" : text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var born)
        && born <= DateOnly.FromDateTime(context.Now.UtcDateTime).AddYears(-years);
}
