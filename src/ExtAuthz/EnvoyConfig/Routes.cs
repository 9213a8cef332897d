namespace ExtAuthz.EnvoyConfig;

/// <summary>Envoy's routes. They match the metadata of the service's answer, never a path.</summary>
internal static class Routes
{
    private static Yaml NotFound => $$"""direct_response: {status: 404}""";

    private static Yaml Unavailable => $$"""direct_response: {status: 503}""";

    private static Yaml RemoveCorsHeaders => $"""
        # With api.cors, only the service writes these.
        response_headers_to_remove:
          - access-control-allow-origin
          - access-control-allow-credentials
          - access-control-allow-methods
          - access-control-allow-headers
          - access-control-expose-headers
          - access-control-max-age
        """;

    private static Yaml Functions => $$$"""
        # Reserved for function backends.
        - name: $functions
          {{{MatchMetadata("backend", "$functions")}}}
          route: {cluster: functions, timeout: 0s, idle_timeout: 600s, retry_policy: {num_retries: 0}}
        """;

    /// <summary>For a static config. An allow on <c>$default</c> names no integration, and falls through to the last route.</summary>
    public static Yaml ByIntegrationName(EnvoySettings settings)
    {
        var defaultBackend = settings.Backends.FirstOrDefault(backend => backend.Name == settings.DefaultBackend);
        var defaultAction = defaultBackend is null ? NotFound : Forward(defaultBackend, Clusters.StaticName(defaultBackend));
        return VirtualHost(settings, $$"""
            {{Functions}}
            {{settings.Backends.Select(RouteByName)}}
            # The service's config is newer than this file. Such a request must not reach $default.
            - name: $unknown-integration
              match:
                prefix: /
                dynamic_metadata:
                  - filter: envoy.filters.http.ext_authz
                    path: [{key: integration}]
                    value: {present_match: true}
              {{Unavailable}}
            {{Yaml.If(settings.MaxBodyBytes is not null, UnsignedRoute("$default-unsigned", defaultAction))}}
            - name: $default
              match: {prefix: /}
              {{defaultAction}}
            """);
    }

    /// <summary>For a live config. The id includes the address, so an allow can reach only the address that it was decided for.</summary>
    public static Yaml ByBackendId(EnvoySettings settings) => VirtualHost(settings, $$"""
        {{Functions}}
        {{settings.Backends.Select(RouteById)}}
        {{Yaml.If(settings.MaxBodyBytes is not null, UnsignedRoute("$unknown-unsigned", Unavailable))}}
        - name: $unknown-integration
          match: {prefix: /}
          {{Unavailable}}
        """);

    private static Yaml VirtualHost(EnvoySettings settings, Yaml routes) => $$"""
        virtual_hosts:
          - name: api
            domains: ["*"]
            {{Yaml.If(settings.RemovesCorsHeaders, RemoveCorsHeaders)}}
            # A backend may close an idle connection just as a request is sent on it.
            retry_policy:
              retry_on: reset
              num_retries: 1
              retriable_request_headers:
                - name: ":method"
                  string_match:
                    safe_regex: {regex: GET|HEAD|OPTIONS}
            routes:
              {{routes}}
        """;

    private static Yaml RouteByName(Backend backend) => $"""
        - name: {backend.Name}
          {MatchMetadata("integration", backend.Name)}
          {Forward(backend, Clusters.StaticName(backend))}
        """;

    private static Yaml RouteById(Backend backend) => $"""
        - name: {backend.Name}
          {MatchMetadata("backend", backend.Id)}
          {Forward(backend, backend.Id)}
        """;

    // Before the check there is no metadata, so a request starts on this route or the last one. That decides whether Envoy buffers.
    private static Yaml UnsignedRoute(string name, Yaml action) => $$"""
        # Requests with no AWS signature need not wait for their body.
        - name: {{name}}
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

    private static Yaml MatchMetadata(string key, string value) => $$"""
        match:
          prefix: /
          dynamic_metadata:
            - filter: envoy.filters.http.ext_authz
              path: [{key: {{key}}}]
              value:
                string_match: {exact: {{value}}}
        """;

    private static Yaml Forward(Backend backend, string clusterName) => $"""
        route:
          cluster: {clusterName}
          timeout: {backend.Timeout}
          idle_timeout: {backend.IdleTimeout}
          {Yaml.If(backend.Address.IsName, RewriteHost(backend))}
        """;

    // A backend with a DNS name may share its address with others, which the server tells apart by Host.
    private static Yaml RewriteHost(Backend backend)
    {
        var (name, port) = backend.Address;
        var defaultPort = backend.TlsRoots is null ? 80 : 443;
        var host = port == defaultPort ? name : $"{name}:{port}";
        return $"""
            host_rewrite_literal: {host}
            append_x_forwarded_host: true
            """;
    }
}
