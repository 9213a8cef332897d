using ExtAuthz.Core.Configuration;

namespace ExtAuthz.EnvoyConfig;

/// <summary>The port that clients call.</summary>
internal static class Listener
{
    public static Yaml Of(ApiConfig config, EnvoyOptions options) => $$"""
        - name: api
          address:
            socket_address: {address: 0.0.0.0, port_value: {{options.Port}}}
          per_connection_buffer_limit_bytes: 32768
          filter_chains:
            - filters:
                - name: envoy.filters.network.http_connection_manager
                  typed_config:
                    {{ConnectionManager(config, options, CheckFilter.BodyLimit(config))}}
              {{(options.Tls is { } files ? Tls.ForClients(files) : Yaml.None)}}
        """;

    private static Yaml ConnectionManager(ApiConfig config, EnvoyOptions options, long? bodyLimit) => $$"""
        "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
        stat_prefix: api
        use_remote_address: true
        # The service judges the path as the client sent it, and refuses an ambiguous one.
        normalize_path: false
        merge_slashes: false
        path_with_escaped_slashes_action: KEEP_UNCHANGED
        request_headers_timeout: 10s
        # The identity headers must fit too.
        max_request_headers_kb: 96
        common_http_protocol_options: {max_headers_count: 200}
        http2_protocol_options: {max_concurrent_streams: 100, allow_connect: true}
        upgrade_configs:
          - upgrade_type: websocket

        http_filters:
          {{CheckFilter.Of(config, options)}}
          - name: envoy.filters.http.router
            typed_config:
              "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

        {{Routes.Of(config, buffersBodies: bodyLimit is not null)}}

        # Envoy's own failures, in API Gateway's words.
        local_reply_config:
          mappers:
            - filter:
                status_code_filter:
                  comparison:
                    op: GE
                    value: {default_value: 502, runtime_key: extauthz.unavailable}
              status_code: 503
              body_format_override:
                json_format: {message: Service Unavailable}
            {{Yaml.If(bodyLimit is not null, TooLarge)}}

        {{Reporting.Of(traced: options.Otlp is not null)}}
        """;

    private static Yaml TooLarge => $$"""
        - filter:
            status_code_filter:
              comparison:
                op: EQ
                value: {default_value: 413, runtime_key: extauthz.too_large}
          body_format_override:
            json_format: {message: Request Entity Too Large}
        """;
}
