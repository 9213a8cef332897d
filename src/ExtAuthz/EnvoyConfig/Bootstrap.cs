using ExtAuthz.Core.Configuration;

namespace ExtAuthz.EnvoyConfig;

/// <summary>Envoy's whole config file. Its shapes are those that a real Envoy has run, and tests hold them to that.</summary>
internal static class Bootstrap
{
    public const int AdminPort = 9901;

    public static string Write(ApiConfig config, EnvoyOptions options) => $"{Of(config, options)}\n";

    private static Yaml Of(ApiConfig config, EnvoyOptions options) => $$"""
        # Written by `extauthz envoy`. Write it again, and restart Envoy, when an integration, a timeout or maxBodyBytes changes.
        admin:
          address:
            socket_address: {address: 127.0.0.1, port_value: {{AdminPort}}}

        overload_manager:
          resource_monitors:
            - name: envoy.resource_monitors.global_downstream_max_connections
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.resource_monitors.downstream_connections.v3.DownstreamConnectionsConfig
                max_active_downstream_connections: 50000

        static_resources:
          listeners:
            {{Listener.Of(config, options)}}

          clusters:
            {{Clusters.Of(config.Integrations, options)}}
        """;
}
