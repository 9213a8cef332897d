using System.Text.RegularExpressions;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Sam;

/// <summary>Writes the statements that SAM makes of a <c>ResourcePolicy</c>'s lists.</summary>
internal sealed partial class SamPolicy(Api api, string stage)
{
    private static readonly string[] Lists = ["AwsAccount", "IpRange", "SourceVpc", "IntrinsicVpc", "IntrinsicVpce"];
    private static readonly Text Everyone = new("*");

    /// <param name="policy">SAM's <c>ResourcePolicy</c>.</param>
    /// <param name="routeKey">Null for the whole API.</param>
    public void Read(Element? policy, string? routeKey) => api.Report.Try(() =>
    {
        if (policy is null)
        {
            return;
        }

        policy.Only([.. Lists.SelectMany(list => new[] { $"{list}Whitelist", $"{list}Blacklist" }), "CustomStatements"]);

        // SAM covers the methods that the path has so far. Here an event's Allow covers its own method, and its Deny all.
        var (allowed, denied) = routeKey?.Split(' ', 2) is [var method, var path] && Variable().Replace(path, "*") is var pattern
            ? ($"{stage}/{(method == "ANY" ? "*" : method)}{pattern}", $"{stage}/*{pattern}")
            : ("*", "*");
        foreach (var (suffix, isAllowList) in new[] { ("Whitelist", true), ("Blacklist", false) })
        {
            if (policy[$"AwsAccount{suffix}"] is { Items.Count: > 0 } accounts)
            {
                api.Policy.Add(
                    isAllowList ? "Allow" : "Deny",
                    new Map { { "AWS", accounts.Texts } },
                    isAllowList ? allowed : denied,
                    null,
                    accounts);
            }

            foreach (var (addresses, at) in Addresses(policy, suffix))
            {
                Map condition = new() { { isAllowList ? "NotIpAddress" : "IpAddress", new Map { { "aws:SourceIp", addresses } } } };
                api.Policy.Add("Allow", Everyone, allowed, null, at);
                api.Policy.Add("Deny", Everyone, denied, condition, at);
            }
        }

        if (policy["CustomStatements"] is { } statements)
        {
            api.Policy.Add(statements);
        }
    });

    private static IEnumerable<(Sequence Addresses, Element At)> Addresses(Element policy, string suffix)
    {
        if (policy[$"IpRange{suffix}"] is { Items.Count: > 0 } ranges)
        {
            yield return (Sequence.Of(ranges.Texts), ranges);
        }

        var vpcs = Lists.Where(list => list.Contains("Vpc")).SelectMany(list => policy[list + suffix]?.Items ?? []).ToList();
        if (vpcs is [var first, ..])
        {
            yield return (PolicyConditions.VpcAddresses(first, first.Name, vpcs.Select(vpc => vpc.Text)), first);
        }
    }

    [GeneratedRegex(@"\{[^{}]*\}")]
    private static partial Regex Variable();
}
