using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Security;

/// <summary>Protection that AWS gives before a request reaches the API: private endpoints and mutual TLS.</summary>
internal static class Networks
{
    /// <summary>A request carries no VPC here, so the import stops until the user says which addresses stand for it.</summary>
    public static List<string> Addresses(Element at, string key, string stem, string what)
    {
        var values = at.Source.Values;
        var networks = values.Named(new Unknown(key, stem, what));
        return networks.Given?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is [_, ..] given
            ? [.. given]
            : throw at.Error(
                $"{what} cannot be reproduced outside AWS",
                $"name the addresses that stand for it, with --set {networks.Variable}=CIDR,CIDR");
    }

    public static void ReadEndpoint(Api api, Element? endpoint) => api.Report.Try(() =>
    {
        var types = endpoint is { IsMapping: true } ? endpoint["Types"] ?? endpoint["Type"] : endpoint;
        var marker = types is null
            ? endpoint?["VpcEndpointIds"]?.Items.FirstOrDefault()
            : types.Items.Find(type => type.Known.Equals("PRIVATE", StringComparison.OrdinalIgnoreCase));
        if (marker is not null)
        {
            var addresses = Addresses(marker, "private", "PrivateCidrs", "a private API's endpoint");
            Require(api, marker, "$context.identity.sourceIp", "inCidr", Sequence.Of(addresses));
        }
    });

    public static void ReadDomain(Api api, Element? domain)
    {
        if (domain?["MutualTlsAuthentication"] is { } trust && trust["TruststoreUri"] is not null)
        {
            trust.Note(
                "mutual TLS became a rule that asks for a client certificate: give Envoy the same truststore, with `envoy --client-ca`");
            Require(api, trust, "$context.identity.clientCert.subjectDN", "like", new Text("*"));
        }
    }

    private static void Require(Api api, Element at, string value, string test, Yaml operand)
    {
        if (!api.Rules.Exists(rule => rule.Any(field => field.Key == test)))
        {
            api.Rules.Add(new Map { { "value", new Expression(value) }, { test, operand } }.From(at.Position));
        }
    }
}
