using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Networks;

/// <summary>Outside AWS a request has no VPC, so the user supplies the addresses that replace it.</summary>
internal static class NetworkAddresses
{
    public static YamlList ForPrivateEndpoint(Element setting) => Request(setting, "private", "PrivateCidrs", "the private endpoint");

    /// <param name="setting">The key that names the VPCs or their endpoints.</param>
    /// <param name="ids">Their ids.</param>
    public static YamlList ForVpcs(Element setting, IEnumerable<string> ids) =>
        Request(setting, $"vpc {string.Join(',', ids)}", "VpcCidrs", SafeText.Quote(setting.Name));

    // The config loader rejects an empty variable, so a missing value cannot open the API.
    private static YamlList Request(Element setting, string key, string nameStem, string what)
    {
        var values = setting.Resolver.Values;
        var location = $"{Path.GetFileName(setting.Position.File)}:{setting.Position.Line}";
        var description = $"the addresses that stand for {what} at {location}: one CIDR, or --set a list";
        var addresses = values.Register(new UnknownValue(key, nameStem, description));
        setting.AddNote("a VPC or its endpoint became a test of the caller's address: behind a load balancer, set `api.trustedProxies`");
        if (addresses.GivenValue is null)
        {
            return YamlList.Of([values.ValueOrMarker(addresses)]);
        }

        var cidrs = addresses.GivenValue.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (cidrs.Length == 0)
        {
            throw setting.Error($"--set gives no address for {what}", $"write --set {addresses.Variable}=CIDR,CIDR");
        }

        return YamlList.Of(cidrs);
    }
}
