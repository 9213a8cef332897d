# Written by `extauthz envoy`. Write it again, and restart Envoy, when a reload of extauthz asks for that.

admin:
  address:
    socket_address: {address: 127.0.0.1, port_value: 9901}

overload_manager:
  resource_monitors:
    - name: envoy.resource_monitors.global_downstream_max_connections
      typed_config:
        "@type": type.googleapis.com/envoy.extensions.resource_monitors.downstream_connections.v3.DownstreamConnectionsConfig
        max_active_downstream_connections: 50000

static_resources:
  listeners:
    - name: api
      address:
        socket_address:
          address: 0.0.0.0
          port_value: 8080
      per_connection_buffer_limit_bytes: 32768
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: api
                use_remote_address: true
                # Backends trust this header, so a client may not write it.
                early_header_mutation_extensions:
                  - name: envoy.http.early_header_mutation.header_mutation
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.http.early_header_mutation.header_mutation.v3.HeaderMutation
                      mutations: [{remove: x-forwarded-host}]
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
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      transport_api_version: V3
                      grpc_service:
                        envoy_grpc: {cluster_name: extauthz}
                        timeout: 11s
                      failure_mode_allow: false
                      status_on_error: {code: ServiceUnavailable}
                      clear_route_cache: true
                      validate_mutations: true
                      encode_raw_headers: true
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

                # Envoy routes again after an allow, by the integration that the service named.
                route_config:
                  virtual_hosts:
                    - name: api
                      domains: ["*"]
                      # A backend may close an idle connection just as a request is sent on it.
                      retry_policy:
                        retry_on: reset
                        num_retries: 1
                        retriable_request_headers:
                          - name: ":method"
                            string_match:
                              safe_regex: {regex: GET|HEAD|OPTIONS}
                      routes:
                        # Reserved for function backends.
                        - name: $functions
                          match:
                            prefix: /
                            dynamic_metadata:
                              - filter: envoy.filters.http.ext_authz
                                path: [{key: backend}]
                                value:
                                  string_match: {exact: "$functions"}
                          route: {cluster: functions, timeout: 0s, idle_timeout: 600s, retry_policy: {num_retries: 0}}
                        - name: orders
                          match:
                            prefix: /
                            dynamic_metadata:
                              - filter: envoy.filters.http.ext_authz
                                path: [{key: integration}]
                                value:
                                  string_match: {exact: orders}
                          route:
                            cluster: integration.orders
                            timeout: 30s
                            idle_timeout: 600s
                        - name: legacy
                          match:
                            prefix: /
                            dynamic_metadata:
                              - filter: envoy.filters.http.ext_authz
                                path: [{key: integration}]
                                value:
                                  string_match: {exact: legacy}
                          route:
                            cluster: integration.legacy
                            timeout: 30s
                            idle_timeout: 600s
                        # The service's config is newer than this file. Such a request must not reach $default.
                        - name: $unknown-integration
                          match:
                            prefix: /
                            dynamic_metadata:
                              - filter: envoy.filters.http.ext_authz
                                path: [{key: integration}]
                                value: {present_match: true}
                          direct_response: {status: 503}
                        - name: $default
                          match: {prefix: /}
                          route:
                            cluster: integration.legacy
                            timeout: 30s
                            idle_timeout: 600s

                # Envoy's own errors, in API Gateway's words. The first mapper leaves the service's answers as they are.
                local_reply_config:
                  mappers:
                    - filter:
                        extension_filter:
                          name: envoy.access_loggers.extension_filters.cel
                          typed_config:
                            "@type": type.googleapis.com/envoy.extensions.access_loggers.filters.cel.v3.ExpressionFilter
                            expression: response.code_details == 'ext_authz_denied'
                    - filter:
                        status_code_filter:
                          comparison:
                            op: GE
                            value: {default_value: 502, runtime_key: extauthz.reply_502}
                      status_code: 503
                      body_format_override: {json_format: {message: Service Unavailable}}
                    - filter:
                        status_code_filter:
                          comparison:
                            op: EQ
                            value: {default_value: 500, runtime_key: extauthz.reply_500}
                      body_format_override: {json_format: {message: "Internal Server Error"}}
                    - filter:
                        status_code_filter:
                          comparison:
                            op: EQ
                            value: {default_value: 400, runtime_key: extauthz.reply_400}
                      body_format_override: {json_format: {message: "Bad Request"}}
                    - filter:
                        status_code_filter:
                          comparison:
                            op: EQ
                            value: {default_value: 404, runtime_key: extauthz.reply_404}
                      body_format_override: {json_format: {message: "Not Found"}}
                    - filter:
                        status_code_filter:
                          comparison:
                            op: EQ
                            value: {default_value: 408, runtime_key: extauthz.reply_408}
                      body_format_override: {json_format: {message: "Request Timeout"}}
                    - filter:
                        status_code_filter:
                          comparison:
                            op: EQ
                            value: {default_value: 413, runtime_key: extauthz.reply_413}
                      body_format_override: {json_format: {message: "Request Entity Too Large"}}
                    - filter:
                        status_code_filter:
                          comparison:
                            op: EQ
                            value: {default_value: 431, runtime_key: extauthz.reply_431}
                      body_format_override: {json_format: {message: "Request Header Fields Too Large"}}

                access_log:
                  - name: envoy.access_loggers.stdout
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.access_loggers.stream.v3.StdoutAccessLog
                      log_format:
                        json_format:
                          time: "%START_TIME%"
                          method: "%REQ(:METHOD)%"
                          path: "%PATH(NQ:PATH)%"
                          status: "%RESPONSE_CODE%"
                          details: "%RESPONSE_CODE_DETAILS%"
                          route: "%DYNAMIC_METADATA(envoy.filters.http.ext_authz:route)%"
                          reason: "%DYNAMIC_METADATA(envoy.filters.http.ext_authz:reason)%"
                          envoy_route: "%ROUTE_NAME%"
                          duration_ms: "%DURATION%"
                          request_id: "%REQ(x-request-id)%"

  clusters:
    - name: extauthz
      type: STATIC
      load_assignment:
        cluster_name: extauthz
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: {address: 127.0.0.1, port_value: 9191}
      circuit_breakers:
        thresholds: [{max_connections: 50000, max_pending_requests: 50000, max_requests: 50000}]
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config: {http2_protocol_options: {}}
    - name: functions
      type: STATIC
      load_assignment:
        cluster_name: functions
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: {address: 127.0.0.1, port_value: 9193}
      per_connection_buffer_limit_bytes: 32768
      circuit_breakers:
        thresholds: [{max_connections: 50000, max_pending_requests: 50000, max_requests: 50000}]
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config: {http_protocol_options: {}}
          common_http_protocol_options: {idle_timeout: 4s}
    - name: integration.orders
      alt_stat_name: integration_orders
      type: STATIC
      load_assignment:
        cluster_name: integration.orders
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: {address: 127.0.0.1, port_value: 8081}
      per_connection_buffer_limit_bytes: 32768
      circuit_breakers:
        thresholds:
          - {max_connections: 50000, max_pending_requests: 50000, max_requests: 50000, max_retries: 1000}
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config: {http_protocol_options: {}}
          common_http_protocol_options: {idle_timeout: 4s}
    - name: integration.legacy
      alt_stat_name: integration_legacy
      type: STATIC
      load_assignment:
        cluster_name: integration.legacy
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: {address: 127.0.0.1, port_value: 8082}
      per_connection_buffer_limit_bytes: 32768
      circuit_breakers:
        thresholds:
          - {max_connections: 50000, max_pending_requests: 50000, max_requests: 50000, max_retries: 1000}
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config: {http_protocol_options: {}}
          common_http_protocol_options: {idle_timeout: 4s}
