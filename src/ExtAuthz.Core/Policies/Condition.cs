namespace ExtAuthz.Core.Policies;

/// <summary>One key under one operator of a statement's <c>Condition</c>.</summary>
/// <param name="key">The condition key.</param>
/// <param name="tests">One for each of the policy's values. One match is enough.</param>
/// <param name="isNegated">True if the condition holds when no value matches.</param>
/// <param name="holdsWhenAbsent">The result for a request without the key.</param>
internal sealed class Condition(string key, ValueTest[] tests, bool isNegated, bool holdsWhenAbsent)
{
    private const string IfExists = "IfExists";
    private const string ForAnyValue = "ForAnyValue:";
    private const string ForAllValues = "ForAllValues:";

    private readonly ConditionKey? _key = ConditionKeys.Find(key);

    public string Key => key;

    public static Condition Parse(string operatorName, string key, string[] values, bool allowsVariables)
    {
        try
        {
            if (values.Length == 0)
            {
                throw new PolicyException("has no value");
            }

            return operatorName == "Null" ? ParseNull(key, values) : ParseComparison(operatorName, key, values, allowsVariables);
        }
        catch (PolicyException error)
        {
            throw new PolicyException($"the operator {PolicyJson.QuoteName(operatorName)}: {error.Message}");
        }
    }

    public bool Holds(PolicyEvaluation evaluation)
    {
        if (evaluation.Read(_key) is not { } value)
        {
            return holdsWhenAbsent;
        }

        var anyMatches = false;
        foreach (var test in tests)
        {
            anyMatches |= test(value, evaluation);
        }

        return anyMatches != isNegated;
    }

    // With no tests nothing matches, so the condition holds for a present key exactly when it is negated.
    private static Condition ParseNull(string key, string[] values)
    {
        var wantsAbsent = Array.ConvertAll(values, ConditionValues.ParseBoolean);
        if (wantsAbsent.Contains(null))
        {
            throw new PolicyException("takes true or false");
        }

        return new Condition(key, tests: [], isNegated: wantsAbsent.Contains(false), holdsWhenAbsent: wantsAbsent.Contains(true));
    }

    // No key here has several values, so the set prefixes differ only in their result for an absent key.
    private static Condition ParseComparison(string operatorName, string key, string[] values, bool allowsVariables)
    {
        var setPrefix = SetPrefixOf(operatorName);
        var baseName = operatorName[setPrefix.Length..];
        var hasIfExists = baseName.EndsWith(IfExists, StringComparison.Ordinal);
        if (hasIfExists)
        {
            baseName = baseName[..^IfExists.Length];
        }

        var compile = ConditionOperators.Find(baseName);
        var tests = Array.ConvertAll(values, value => compile(value, allowsVariables));
        var isNegated = baseName.Contains("Not", StringComparison.Ordinal);
        var holdsWhenAbsent = hasIfExists || setPrefix == ForAllValues || (isNegated && setPrefix != ForAnyValue);
        return new Condition(key, tests, isNegated, holdsWhenAbsent);
    }

    private static string SetPrefixOf(string operatorName)
    {
        var prefix = operatorName[..(operatorName.IndexOf(':') + 1)];
        return prefix is ForAnyValue or ForAllValues ? prefix : "";
    }
}
