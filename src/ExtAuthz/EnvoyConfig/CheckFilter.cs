using ExtAuthz.Core.Configuration;

namespace ExtAuthz.EnvoyConfig;

/// <summary>Envoy's call to the service.</summary>
internal static class CheckFilter
{
    // Envoy does not reload with the service, so there is always time for a token authorizer that a reload adds.
    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(5);

    // The service gives up first, so that the client gets its answer and the log a reason.
    private static readonly TimeSpan Margin = TimeSpan.FromSeconds(1);

    /// <summary>Null when no authorizer needs a body.</summary>
    public static long? BodyLimit(ApiConfig config) => config.MaxBodyBytes;

    /// <summary>How long an authorizer may take before Envoy gives up on the check.</summary>
    public static TimeSpan LongestWait(ApiConfig config) =>
        config.Authorizers.Select(authorizer => authorizer.LongestWait).Append(ShortestWait).Max();

    public static Yaml Of(ApiConfig config, EnvoyOptions options) => $$"""
        - name: envoy.filters.http.ext_authz
          typed_config:
            "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
            transport_api_version: V3
            grpc_service:
              envoy_grpc: {cluster_name: extauthz}
              timeout: {{LongestWait(config) + Margin}}
            failure_mode_allow: false
            status_on_error: {code: ServiceUnavailable}
            clear_route_cache: true
            validate_mutations: true
            encode_raw_headers: true
            {{Yaml.If(options.Tls?.ClientCa is not null, $"include_peer_certificate: true")}}
            {{(BodyLimit(config) is { } limit ? Body(limit) : Yaml.None)}}
        """;

    private static Yaml Body(long limit) => $$"""
        # Set here, since Envoy ignores pack_as_bytes on a route.
        with_request_body: {max_request_bytes: {{limit}}, pack_as_bytes: true}
        """;
}
