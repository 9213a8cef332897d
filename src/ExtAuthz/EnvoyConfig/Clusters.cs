using System.Diagnostics;
using ExtAuthz.Core.Integrations;

namespace ExtAuthz.EnvoyConfig;

/// <summary>All that Envoy connects to: the service, the integrations and the trace collector.</summary>
internal static class Clusters
{
    // Past Envoy's default of 1,024 at once, a check or a WebSocket would fail.
    private static Yaml RaisedLimits => $$"""
        circuit_breakers:
          thresholds: [{max_connections: 50000, max_pending_requests: 50000, max_requests: 50000}]
        """;

    private static Yaml Http2 => $$$"""
        typed_extension_protocol_options:
          envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
            "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
            explicit_http_config: {http2_protocol_options: {}}
        """;

    public static IEnumerable<Yaml> Of(IEnumerable<Integration> integrations, EnvoyOptions options) =>
    [
        Cluster("extauthz", options.Check, RaisedLimits, Http2),
        .. integrations.Select(each => Cluster(NameOf(each), HostAndPort.Of(each.Url), RaisedLimits, Tls.ForBackend(each))),
        options.Otlp is null ? Yaml.None : Cluster("otlp", options.Otlp, Http2),
    ];

    public static string NameOf(Integration integration) => $"integration.{integration.Name}";

    private static Yaml Cluster(string name, Address address, params IEnumerable<Yaml> settings)
    {
        var isName = address is HostAndPort { IsName: true };
        return $$$"""
            - name: {{{name}}}
              type: {{{(isName ? "STRICT_DNS" : "STATIC")}}}
              {{{Yaml.If(isName, $"dns_lookup_family: V4_PREFERRED")}}}
              {{{settings}}}
              load_assignment:
                cluster_name: {{{name}}}
                endpoints:
                  - lb_endpoints:
                      - endpoint: {address: {{{Endpoint(address)}}}}
            """;
    }

    private static Yaml Endpoint(Address address) => address switch
    {
        SocketFile file => (Yaml)$$$"""{pipe: {path: {{{file.Path}}}}}""",
        HostAndPort tcp => (Yaml)$$$"""{socket_address: {address: {{{tcp.Host}}}, port_value: {{{tcp.Port}}}}}""",
        _ => throw new UnreachableException(),
    };
}
