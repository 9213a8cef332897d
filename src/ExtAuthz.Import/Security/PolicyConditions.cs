using ExtAuthz.Core.Policies;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Security;

/// <summary>Copies a statement's conditions. A key that no request has here would switch its statement on or off for everyone.</summary>
internal static class PolicyConditions
{
    private const string SourceIp = "aws:SourceIp";

    public static Map Copy(Element conditions)
    {
        OrderedDictionary<string, Map> operators = [];
        foreach (var test in conditions.Members)
        {
            foreach (var key in test.Mapping.Members)
            {
                var (name, copiedKey, values) = Copy(test.Name, key);
                operators.TryAdd(name, []);
                operators[name] = With(operators[name], copiedKey, values, name == "NotIpAddress", key.Key);
            }
        }

        Map copy = [];
        foreach (var (name, keys) in operators)
        {
            copy.Add(name, keys);
        }

        return copy;
    }

    public static Sequence VpcAddresses(Element at, string key, IEnumerable<string> ids) => Sequence.Of(Networks.Addresses(
        at,
        $"vpc {string.Join(',', ids)}",
        "VpcCidrs",
        SafeText.Quote(key)));

    private static (string Operator, string Key, Yaml Values) Copy(string name, Member key)
    {
        var values = key.Mapping;
        return (key.Name.ToLowerInvariant(), name.Replace("ForAnyValue:", "").Replace("IgnoreCase", "")) switch
        {
            _ when ConditionKeys.Find(key.Name) is not null => (name, key.Name, ResourcePolicy.Values(values)),
            ("aws:vpcsourceip", _) => (name, SourceIp, ResourcePolicy.Values(values)),
            ("aws:sourcevpc" or "aws:sourcevpce", ("StringEquals" or "StringLike" or "StringNotEquals" or "StringNotLike") and var test) =>
                (test.Contains("Not") ? "NotIpAddress" : "IpAddress", SourceIp, VpcAddresses(key.Key, key.Name, values.Texts)),
            _ => throw key.Key.Error(
                $"the condition on {SafeText.Quote(key.Name)} cannot be reproduced outside AWS",
                "replace it with one on `aws:SourceIp` or `aws:PrincipalArn`"),
        };
    }

    // Being in neither of two lists is being in none of their union. Being in both has no such form.
    private static Map With(Map keys, string key, Yaml values, bool canJoin, Element at)
    {
        Map joined = [];
        foreach (var (other, earlier) in keys)
        {
            if (!other.Equals(key, StringComparison.OrdinalIgnoreCase))
            {
                joined.Keep(other, earlier);
                continue;
            }

            values = canJoin
                ? new Sequence([.. new[] { earlier, values }.SelectMany(list => (list as Sequence)?.Items ?? [list])])
                : throw at.Error("this is the statement's second condition on the caller's address", "keep the narrower one");
        }

        joined.Keep(key, values);
        return joined;
    }
}
