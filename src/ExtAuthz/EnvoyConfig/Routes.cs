using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Integrations;

namespace ExtAuthz.EnvoyConfig;

/// <summary>Envoy's routes, which match the integration that the service named and never a path.</summary>
internal static class Routes
{
    public static Yaml Of(ApiConfig config, bool buffersBodies)
    {
        var fallback = Action(config.DefaultIntegration);
        return $$"""
            # Envoy routes again after an allow, by the integration that the service named.
            route_config:
              virtual_hosts:
                - name: api
                  domains: ["*"]
                  routes:
                    {{config.Integrations.Select(Named)}}
                    # The service's config is newer than this file. Such a request must not reach $default.
                    - name: $unknown-integration
                      match:
                        prefix: /
                        dynamic_metadata:
                          - filter: envoy.filters.http.ext_authz
                            path: [{key: integration}]
                            value: {present_match: true}
                      direct_response: {status: 503}
                    {{Yaml.If(buffersBodies, Unsigned(fallback))}}
                    - name: $default
                      match: {prefix: /}
                      {{fallback}}
            """;
    }

    private static Yaml Named(Integration integration) => $$"""
        - name: {{integration.Name}}
          match:
            prefix: /
            dynamic_metadata:
              - filter: envoy.filters.http.ext_authz
                path: [{key: integration}]
                value:
                  string_match: {exact: {{integration.Name}}}
          {{Action(integration)}}
        """;

    private static Yaml Unsigned(Yaml action) => $$"""
        # $default for requests with no AWS signature: they need not wait for their body.
        - name: $default-unsigned
          match:
            prefix: /
            headers:
              - {name: authorization, string_match: {prefix: AWS4-HMAC-SHA256}, invert_match: true, treat_missing_header_as_empty: true}
            query_parameters:
              - {name: X-Amz-Algorithm, present_match: false}
          {{action}}
          typed_per_filter_config:
            envoy.filters.http.ext_authz:
              "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthzPerRoute
              check_settings: {disable_request_body_buffering: true}
        """;

    private static Yaml Action(Integration? integration)
    {
        if (integration is null)
        {
            return $$"""direct_response: {status: 404}""";
        }

        return $$"""
            route:
              cluster: {{Clusters.NameOf(integration)}}
              timeout: {{integration.Timeout}}
              {{Yaml.If(HostAndPort.Of(integration.Url).IsName, HostRewrite(integration.Url))}}
            """;
    }

    // A backend with a name may share its address with others, and tell them apart by Host.
    private static Yaml HostRewrite(Uri url) => $"""
        host_rewrite_literal: {(url.IsDefaultPort ? url.IdnHost : $"{url.IdnHost}:{url.Port}")}
        append_x_forwarded_host: true
        """;
}
