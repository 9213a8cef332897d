namespace ExtAuthz.EnvoyConfig;

/// <summary>Envoy's access log and spans. Neither holds a query, where a token may be.</summary>
internal static class Reporting
{
    private static Yaml TraceId => $"trace_id: \"%TRACE_ID%\"";

    private static Yaml Tracing => $$"""
        tracing:
          # By default this tag holds the query, and any token in it.
          custom_tags: [{tag: http.url, value: "%PATH(NQ:PATH)%"}]
          provider:
            name: envoy.tracers.opentelemetry
            typed_config:
              "@type": type.googleapis.com/envoy.config.trace.v3.OpenTelemetryConfig
              service_name: envoy
              grpc_service:
                envoy_grpc: {cluster_name: otlp}
        """;

    public static Yaml Build(bool isTraced) => $"""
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
                  {Yaml.If(isTraced, TraceId)}
        {Yaml.If(isTraced, Tracing)}
        """;
}
