using ExtAuthz.Core.Integrations;

namespace ExtAuthz.EnvoyConfig;

/// <summary>TLS on both sides of Envoy.</summary>
internal static class Tls
{
    private const string SystemRoots = "/etc/ssl/certs/ca-certificates.crt";

    public static Yaml ForClients(TlsFiles files) => $$"""
        transport_socket:
          name: envoy.transport_sockets.tls
          typed_config:
            "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.DownstreamTlsContext
            {{Yaml.If(files.ClientCa is not null, $"require_client_certificate: true")}}
            common_tls_context:
              alpn_protocols: [h2, http/1.1]
              tls_certificates:
                - certificate_chain: {filename: {{files.Certificate}}}
                  private_key: {filename: {{files.Key}}}
              {{(files.ClientCa is { } roots ? Trust(roots) : Yaml.None)}}
        """;

    // Unless it is told both, Envoy verifies neither the chain nor the name.
    public static Yaml ForBackend(Integration integration)
    {
        if (integration.Url.Scheme != Uri.UriSchemeHttps)
        {
            return Yaml.None;
        }

        var address = HostAndPort.Of(integration.Url);
        var (host, kind) = (address.Host.TrimEnd('.'), address.IsName ? "DNS" : "IP_ADDRESS");
        return $$$"""
            transport_socket:
              name: envoy.transport_sockets.tls
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.UpstreamTlsContext
                {{{Yaml.If(address.IsName, $"sni: {host}")}}}
                common_tls_context:
                  tls_params: {tls_maximum_protocol_version: TLSv1_3}
                  {{{Trust(integration.CaFile ?? SystemRoots)}}}
                    match_typed_subject_alt_names: [{san_type: {{{kind}}}, matcher: {exact: {{{host}}}}}]
            """;
    }

    private static Yaml Trust(string roots) => $$"""
        validation_context:
          trusted_ca: {filename: {{roots}}}
        """;
}
