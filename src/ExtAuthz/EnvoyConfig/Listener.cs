using System.Net;

namespace ExtAuthz.EnvoyConfig;

/// <summary>The port that clients call.</summary>
internal static class Listener
{
    private static Yaml ProxyProtocol => $"""
        listener_filters:
          - name: envoy.filters.listener.proxy_protocol
            typed_config:
              "@type": type.googleapis.com/envoy.extensions.filters.listener.proxy_protocol.v3.ProxyProtocol
        """;

    private static Yaml TrustForwardedHeaders => $"xff_num_trusted_hops: 1";

    private static Yaml RemoveForwardedHost => $$"""
        # Backends trust this header, so a client may not write it.
        early_header_mutation_extensions:
          - name: envoy.http.early_header_mutation.header_mutation
            typed_config:
              "@type": type.googleapis.com/envoy.extensions.http.early_header_mutation.header_mutation.v3.HeaderMutation
              mutations: [{remove: x-forwarded-host}]
        """;

    public static Yaml Build(EnvoySettings settings, EnvoyOptions options) => $"""
        - name: api
          address:
            socket_address:
              address: {options.ListenAddress.ToString()}
              port_value: {options.Port}
              {Yaml.If(options.ListenAddress.Equals(IPAddress.IPv6Any), $"ipv4_compat: true")}
          per_connection_buffer_limit_bytes: 32768
          {Yaml.If(options.UsesProxyProtocol, ProxyProtocol)}
          filter_chains:
            - filters:
                - name: envoy.filters.network.http_connection_manager
                  typed_config:
                    {ConnectionManager(settings, options)}
              {Yaml.IfPresent(options.Tls, files => Tls.ForClients(files, options.LiveFolder))}
        """;

    private static Yaml ConnectionManager(EnvoySettings settings, EnvoyOptions options)
    {
        var forwardedHeaders = options.IsBehindProxy ? TrustForwardedHeaders : RemoveForwardedHost;
        var check = options.LiveFolder is null ? StaticCheck(settings, options) : LiveCheck(options.LiveFolder);
        var routes = options.LiveFolder is null ? StaticRoutes(settings) : LiveRoutes(options.LiveFolder);
        return $$"""
            "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
            stat_prefix: api
            use_remote_address: true
            {{forwardedHeaders}}
            # The service checks the path as the client sent it, and denies an ambiguous one.
            normalize_path: false
            merge_slashes: false
            path_with_escaped_slashes_action: KEEP_UNCHANGED
            request_headers_timeout: 10s
            # The identity headers must fit too.
            max_request_headers_kb: 96
            common_http_protocol_options: {max_headers_count: 200}
            # nginx and many health checkers speak HTTP/1.0 by default.
            http_protocol_options: {accept_http_10: true, default_host_for_http_10: localhost}
            # Small windows limit the memory that a stalled upload holds.
            http2_protocol_options:
              max_concurrent_streams: 100
              initial_stream_window_size: 65536
              initial_connection_window_size: 1048576
              allow_connect: true
            upgrade_configs:
              - upgrade_type: websocket

            http_filters:
              - name: envoy.filters.http.ext_authz
                {{check}}
              - name: envoy.filters.http.router
                typed_config:
                  "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

            {{routes}}

            {{LocalReplies.Build()}}

            {{Reporting.Build(isTraced: options.Otlp is not null)}}
            """;
    }

    private static Yaml StaticCheck(EnvoySettings settings, EnvoyOptions options) =>
        CheckFilter.Build(settings, sendsClientCertificate: options.Tls?.ClientCa is not null);

    private static Yaml LiveCheck(string folder) => $"""
        config_discovery:
          config_source: {LiveFiles.Watch(folder, LiveFiles.Check)}
          type_urls: [type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz]
        """;

    private static Yaml StaticRoutes(EnvoySettings settings) => $"""
        # Envoy routes again after an allow, by the integration that the service named.
        route_config:
          {Routes.ByIntegrationName(settings)}
        """;

    private static Yaml LiveRoutes(string folder) => $"""
        rds:
          route_config_name: api
          config_source: {LiveFiles.Watch(folder, LiveFiles.Routes)}
        """;
}
