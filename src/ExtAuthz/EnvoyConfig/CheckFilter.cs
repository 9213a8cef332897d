namespace ExtAuthz.EnvoyConfig;

/// <summary>Envoy's call to the service.</summary>
internal static class CheckFilter
{
    public static Yaml Build(EnvoySettings settings, bool sendsClientCertificate) => $$"""
        typed_config:
          "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
          transport_api_version: V3
          grpc_service:
            envoy_grpc: {cluster_name: extauthz}
            timeout: {{settings.CheckTimeout}}
          failure_mode_allow: false
          status_on_error: {code: ServiceUnavailable}
          clear_route_cache: true
          validate_mutations: true
          encode_raw_headers: true
          {{Yaml.If(sendsClientCertificate, $"include_peer_certificate: true")}}
          {{Yaml.IfPresent(settings.MaxBodyBytes, SendBody)}}
        """;

    private static Yaml SendBody(int maxBytes) => $$"""
        # Set here, since Envoy ignores pack_as_bytes on a route.
        with_request_body: {max_request_bytes: {{maxBytes}}, pack_as_bytes: true}
        """;
}
