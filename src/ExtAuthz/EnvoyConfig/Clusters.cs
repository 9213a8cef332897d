using System.Diagnostics;
using ExtAuthz.Core.Integrations;

namespace ExtAuthz.EnvoyConfig;

/// <summary>All that Envoy connects to: the service, the integrations and the trace collector.</summary>
internal static class Clusters
{
    // Past Envoy's default of 1,024 at once, a check or a WebSocket would fail.
    private const int MaxAtOnce = 50_000;

    private static Yaml CircuitBreakers => $$"""
        circuit_breakers:
          thresholds: [{max_connections: {{MaxAtOnce}}, max_pending_requests: {{MaxAtOnce}}, max_requests: {{MaxAtOnce}}}]
        """;

    private static Yaml CircuitBreakersWithRetries => $$"""
        circuit_breakers:
          thresholds:
            - {max_connections: {{MaxAtOnce}}, max_pending_requests: {{MaxAtOnce}}, max_requests: {{MaxAtOnce}}, max_retries: 1000}
        """;

    // Envoy closes an idle connection before most servers would, so that it sends no request on one that is closing.
    private static Yaml Http1 => ProtocolOptions($$$"""
        explicit_http_config: {http_protocol_options: {}}
        common_http_protocol_options: {idle_timeout: 4s}
        """);

    private static Yaml Http2 => ProtocolOptions($$$"""
        explicit_http_config: {http2_protocol_options: {}}
        """);

    // The small window limits the memory that a slow client's download holds.
    private static Yaml Http2WithSmallWindow => ProtocolOptions($$"""
        explicit_http_config:
          http2_protocol_options: {initial_stream_window_size: 65536}
        """);

    public static Yaml ForChecks(Address address) => $"""
        - name: extauthz
          {Endpoint("extauthz", address)}
          {CircuitBreakers}
          {Http2}
        """;

    public static Yaml ForFunctions(Address address) => $"""
        - name: functions
          {Endpoint("functions", address)}
          per_connection_buffer_limit_bytes: 32768
          {CircuitBreakers}
          {Http1}
        """;

    public static Yaml ForTraces(HostAndPort address) => $"""
        - name: otlp
          {Endpoint("otlp", address)}
          {Http2}
        """;

    public static Yaml ForStaticBackend(Backend backend) => $"""
        - {ForBackend(StaticName(backend), backend)}
        """;

    /// <summary>The prefix keeps an integration apart from the clusters above.</summary>
    public static string StaticName(Backend backend) => $"integration.{backend.Name}";

    public static Yaml ForBackend(string clusterName, Backend backend)
    {
        // Envoy's metrics take a cluster's label to end at the first dot.
        var metricsLabel = $"integration_{backend.Name.Replace('.', '_')}";
        var protocol = backend.Protocol == BackendProtocol.Http2 ? Http2WithSmallWindow : Http1;
        return $"""
            name: {clusterName}
            alt_stat_name: {metricsLabel}
            {Endpoint(clusterName, backend.Address)}
            per_connection_buffer_limit_bytes: 32768
            {CircuitBreakersWithRetries}
            {protocol}
            {Yaml.IfPresent(backend.TlsRoots, roots => Tls.ForBackend(backend, roots))}
            """;
    }

    private static Yaml ProtocolOptions(Yaml options) => $"""
        typed_extension_protocol_options:
          envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
            "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
            {options}
        """;

    private static Yaml Endpoint(string clusterName, Address address)
    {
        var isName = address is HostAndPort { IsName: true };
        var type = isName ? "STRICT_DNS" : "STATIC";
        return $"""
            type: {type}
            {Yaml.If(isName, $"dns_lookup_family: V4_PREFERRED")}
            load_assignment:
              cluster_name: {clusterName}
              endpoints:
                - lb_endpoints:
                    - endpoint:
                        address:
                          {SocketAddress(address)}
            """;
    }

    private static Yaml SocketAddress(Address address)
    {
        switch (address)
        {
            case UnixSocket socket:
                return $$"""pipe: {path: {{socket.Path}}}""";
            case HostAndPort tcp:
                return $$"""socket_address: {address: {{tcp.Host}}, port_value: {{tcp.Port}}}""";
            default:
                throw new UnreachableException();
        }
    }
}
