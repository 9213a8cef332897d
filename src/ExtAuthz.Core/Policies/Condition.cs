namespace ExtAuthz.Core.Policies;

/// <summary>One key under one operator of a statement's <c>Condition</c>.</summary>
internal sealed class Condition(string key, ValueTest[] tests, bool isNegated, bool whenAbsent)
{
    private readonly Func<IPolicyRequest, string?>? _read = ConditionKeys.Find(key);

    public string Key => key;

    public static Condition Parse(string name, string key, string[] values, bool hasVariables)
    {
        try
        {
            return values.Length == 0 ? throw new PolicyException("has no value")
                : name == "Null" ? ParseNull(key, values)
                : ParseComparison(name, key, values, hasVariables);
        }
        catch (PolicyException error)
        {
            throw new PolicyException($"the operator {PolicyJson.QuoteName(name)}: {error.Message}");
        }
    }

    public bool Holds(IPolicyRequest request)
    {
        if (_read?.Invoke(request) is not { } value)
        {
            return whenAbsent;
        }

        var isListed = false;
        foreach (var test in tests)
        {
            isListed |= test(value, request);
        }

        return isListed != isNegated;
    }

    private static Condition ParseNull(string key, string[] values)
    {
        bool[] wanted = [.. values.Select(value => ConditionOperators.Boolean(value) ?? throw new PolicyException("takes true or false"))];
        return new Condition(key, [], isNegated: wanted.Contains(false), whenAbsent: wanted.Contains(true));
    }

    // No key here has several values, so the set prefixes differ only in what they make of an absent key.
    private static Condition ParseComparison(string name, string key, string[] values, bool hasVariables)
    {
        var (set, rest) = name.Split(':', 2) is [("ForAnyValue" or "ForAllValues") and var prefix, var tail]
            ? (prefix, tail)
            : (null, name);
        var ifExists = rest.EndsWith("IfExists", StringComparison.Ordinal);
        var (compile, isNegated) = ConditionOperators.Find(ifExists ? rest[..^"IfExists".Length] : rest);
        var whenAbsent = ifExists || (set is null ? isNegated : set == "ForAllValues");
        return new Condition(key, [.. values.Select(value => compile(value, hasVariables))], isNegated, whenAbsent);
    }
}
