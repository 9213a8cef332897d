using ExtAuthz.Core.Policies;
using ExtAuthz.Import.Networks;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Policies;

/// <summary>
/// Copies a statement's conditions. A key that no request has outside AWS is an error: it would turn the statement on or off for everyone.
/// </summary>
internal static class PolicyConditions
{
    public const string SourceIp = "aws:SourceIp";

    public static YamlMap Copy(Element conditions)
    {
        OrderedDictionary<string, YamlMap> keysByOperator = [];
        foreach (var block in conditions.Members)
        {
            foreach (var key in block.ValueOrEmpty.Members)
            {
                var condition = Translate(block.Name, key);
                var earlier = keysByOperator.GetValueOrDefault(condition.Operator) ?? [];
                keysByOperator[condition.Operator] = Merge(earlier, condition, key.Key);
            }
        }

        YamlMap copy = [];
        foreach (var (operatorName, keys) in keysByOperator)
        {
            copy.Add(operatorName, keys);
        }

        return copy;
    }

    private static TranslatedCondition Translate(string operatorName, Member key)
    {
        var values = key.ValueOrEmpty;
        if (ConditionKeys.Find(key.Name) is not null)
        {
            return new TranslatedCondition(operatorName, key.Name, PolicyValues.Copy(values));
        }

        var keyName = key.Name.ToLowerInvariant();
        if (keyName == "aws:vpcsourceip")
        {
            return new TranslatedCondition(operatorName, SourceIp, PolicyValues.Copy(values));
        }

        if (keyName is "aws:sourcevpc" or "aws:sourcevpce" && ToAddressOperator(operatorName) is { } addressOperator)
        {
            return new TranslatedCondition(addressOperator, SourceIp, NetworkAddresses.ForVpcs(key.Key, values.Texts));
        }

        throw key.Key.Error(
            $"the condition on {SafeText.Quote(key.Name)} cannot be reproduced outside AWS",
            "replace it with one on `aws:SourceIp` or `aws:PrincipalArn`");
    }

    private static string? ToAddressOperator(string operatorName)
    {
        var baseOperator = operatorName.Replace("ForAnyValue:", "").Replace("IgnoreCase", "");
        return baseOperator switch
        {
            "StringEquals" or "StringLike" => "IpAddress",
            "StringNotEquals" or "StringNotLike" => "NotIpAddress",
            _ => null,
        };
    }

    private static YamlMap Merge(YamlMap keys, TranslatedCondition condition, Element declaration)
    {
        YamlMap merged = [];
        var values = condition.Values;
        foreach (var (key, earlierValues) in keys)
        {
            if (!key.Equals(condition.Key, StringComparison.OrdinalIgnoreCase))
            {
                merged.AddEvenIfEmpty(key, earlierValues);
                continue;
            }

            // "In neither list" equals "not in their union". "In both lists" cannot be written as one list.
            if (condition.Operator != "NotIpAddress")
            {
                throw declaration.Error("this is the statement's second condition on the caller's address", "keep the narrower one");
            }

            values = new YamlList([.. earlierValues.AsItems(), .. values.AsItems()]);
        }

        merged.AddEvenIfEmpty(condition.Key, values);
        return merged;
    }

    private sealed record TranslatedCondition(string Operator, string Key, YamlValue Values);
}
