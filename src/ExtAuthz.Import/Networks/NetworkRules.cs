using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Networks;

/// <summary>
/// Builds <c>api.require</c> from the checks that AWS makes before a request reaches the API: private endpoints, mutual TLS.
/// </summary>
internal sealed class NetworkRules(ImportReport report)
{
    private readonly OrderedDictionary<string, YamlMap> _rulesByVariable = [];

    public bool HasRules => _rulesByVariable.Count > 0;

    public YamlList BuildRules() => new([.. _rulesByVariable.Values]);

    public void ReadEndpointConfiguration(Element? endpoint) => report.CatchErrors(() =>
    {
        if (endpoint is not null && FindPrivateSetting(endpoint) is { } setting)
        {
            AddRule(setting, "$context.identity.sourceIp", "inCidr", NetworkAddresses.ForPrivateEndpoint(setting));
        }
    });

    public void ReadDomain(Element? domain)
    {
        var mutualTls = domain?["MutualTlsAuthentication"];
        if (mutualTls?["TruststoreUri"] is null)
        {
            return;
        }

        mutualTls.AddNote(
            "mutual TLS became a rule that requires a client certificate: give Envoy the same truststore, with `envoy --client-ca`");
        AddRule(mutualTls, "$context.identity.clientCert.subjectDN", "like", new YamlText("*"));
    }

    /// <summary>The setting that makes the API private, if any.</summary>
    private static Element? FindPrivateSetting(Element endpoint)
    {
        var types = endpoint.IsMapping ? endpoint["Types"] ?? endpoint["Type"] : endpoint;
        if (types is null)
        {
            return endpoint["VpcEndpointIds"]?.Items.FirstOrDefault();
        }

        return types.Items.Find(type => type.KnownText.Equals("PRIVATE", StringComparison.OrdinalIgnoreCase));
    }

    private void AddRule(Element setting, string variable, string test, YamlValue operand)
    {
        var rule = new YamlMap { { "value", new YamlExpression(variable) }, { test, operand } };
        _rulesByVariable.TryAdd(variable, rule.WithOrigin(setting.Position));
    }
}
