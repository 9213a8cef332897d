using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Security;

/// <summary>Protection that AWS gives before a request reaches the API: private endpoints and mutual TLS.</summary>
internal static class Networks
{
    /// <summary>A request carries no VPC here, so the user says which addresses stand for it. The loader takes no empty value.</summary>
    public static List<string> Addresses(Element at, string key, string stem, string what)
    {
        var values = at.Source.Values;
        var place = $"{Path.GetFileName(at.Position.File)}:{at.Position.Line}";
        var networks = values.Named(new Unknown(key, stem, $"the addresses that stand for {what} at {place}: one CIDR, or --set a list"));
        at.Note("a VPC or its endpoint became a test of the caller's address: behind a load balancer, set `api.trustedProxies`");
        return networks.Given?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) switch
        {
            null => [values.Text(networks)],
            [] => throw at.Error($"--set gives no address for {what}", $"write --set {networks.Variable}=CIDR,CIDR"),
            var given => [.. given],
        };
    }

    public static void ReadEndpoint(Api api, Element? endpoint) => api.Report.Try(() =>
    {
        var types = endpoint is { IsMapping: true } ? endpoint["Types"] ?? endpoint["Type"] : endpoint;
        var marker = types is null
            ? endpoint?["VpcEndpointIds"]?.Items.FirstOrDefault()
            : types.Items.Find(type => type.Known.Equals("PRIVATE", StringComparison.OrdinalIgnoreCase));
        if (marker is not null)
        {
            var addresses = Addresses(marker, "private", "PrivateCidrs", "the private endpoint");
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
