using System.Text.RegularExpressions;
using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Networks;
using ExtAuthz.Import.Policies;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Sam;

/// <summary>Generates the statements that SAM generates from the lists of a <c>ResourcePolicy</c>.</summary>
internal sealed partial class SamResourcePolicy(Api api, string stageName)
{
    private const string AllowSuffix = "Whitelist";
    private const string DenySuffix = "Blacklist";

    private static readonly string[] VpcLists = ["SourceVpc", "IntrinsicVpc", "IntrinsicVpce"];
    private static readonly string[] AllLists = ["AwsAccount", "IpRange", .. VpcLists];
    private static readonly YamlText Everyone = new("*");

    private static readonly string[] KnownKeys =
        [.. AllLists.Select(list => list + AllowSuffix), .. AllLists.Select(list => list + DenySuffix), "CustomStatements"];

    /// <param name="policy">SAM's <c>ResourcePolicy</c>.</param>
    /// <param name="route">Null for the whole API.</param>
    public void Read(Element? policy, RouteKey? route)
    {
        if (policy is not null)
        {
            api.Report.CatchErrors(() => ReadLists(policy, PatternsFor(route)));
        }
    }

    // SAM's statements cover the methods that the path has at that point. Here an Allow covers the event's method, and a Deny all.
    private RoutePatterns PatternsFor(RouteKey? route)
    {
        if (route?.Path is null)
        {
            return new RoutePatterns(ForAllow: "*", ForDeny: "*");
        }

        var path = PathVariable().Replace(route.Path, "*");
        var method = route.Method == RouteKey.AnyMethod ? "*" : route.Method;
        return new RoutePatterns(ForAllow: $"{stageName}/{method}{path}", ForDeny: $"{stageName}/*{path}");
    }

    private void ReadLists(Element policy, RoutePatterns patterns)
    {
        policy.RejectUnknownKeys(KnownKeys);
        ReadAccountList(policy["AwsAccount" + AllowSuffix], "Allow", patterns.ForAllow);
        ReadAddressLists(policy, AllowSuffix, "NotIpAddress", patterns);
        ReadAccountList(policy["AwsAccount" + DenySuffix], "Deny", patterns.ForDeny);
        ReadAddressLists(policy, DenySuffix, "IpAddress", patterns);
        if (policy["CustomStatements"] is { } statements)
        {
            api.Policy.ReadStatements(statements);
        }
    }

    private void ReadAccountList(Element? accounts, string effect, string routePattern)
    {
        if (accounts is { Items.Count: > 0 })
        {
            var principal = new YamlMap { { "AWS", accounts.Texts } };
            api.Policy.AddStatement(effect, principal, routePattern, condition: null, accounts);
        }
    }

    private void ReadAddressLists(Element policy, string suffix, string denyOperator, RoutePatterns patterns)
    {
        if (policy["IpRange" + suffix] is { Items.Count: > 0 } ranges)
        {
            AddAddressStatements(YamlList.Of(ranges.Texts), denyOperator, patterns, ranges);
        }

        var vpcs = VpcLists.SelectMany(list => policy[list + suffix]?.Items ?? []).ToList();
        if (vpcs.Count > 0)
        {
            var addresses = NetworkAddresses.ForVpcs(vpcs[0], vpcs.Select(vpc => vpc.Text));
            AddAddressStatements(addresses, denyOperator, patterns, vpcs[0]);
        }
    }

    private void AddAddressStatements(YamlList addresses, string denyOperator, RoutePatterns patterns, Element declaration)
    {
        var condition = new YamlMap { { denyOperator, new YamlMap { { PolicyConditions.SourceIp, addresses } } } };
        api.Policy.AddStatement("Allow", Everyone, patterns.ForAllow, condition: null, declaration);
        api.Policy.AddStatement("Deny", Everyone, patterns.ForDeny, condition, declaration);
    }

    [GeneratedRegex(@"\{[^{}]*\}")]
    private static partial Regex PathVariable();

    private sealed record RoutePatterns(string ForAllow, string ForDeny);
}
