using ExtAuthz.Core.Integrations;

namespace ExtAuthz.EnvoyConfig;

/// <summary>TLS on both sides of Envoy.</summary>
internal static class Tls
{
    public static Yaml ForClients(TlsFiles files, string? liveFolder)
    {
        var certificates = liveFolder is null ? StaticCertificates(files) : LiveCertificates(files, liveFolder);
        return $"""
            transport_socket:
              name: envoy.transport_sockets.tls
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.DownstreamTlsContext
                {Yaml.If(files.ClientCa is not null, $"require_client_certificate: true")}
                common_tls_context:
                  alpn_protocols: [h2, http/1.1]
                  {certificates}
            """;
    }

    // Envoy verifies the chain only if it is given roots, and the name only if it is given one to match.
    public static Yaml ForBackend(Backend backend, string roots)
    {
        var host = backend.Address.Host.TrimEnd('.');
        var nameType = backend.Address.IsName ? "DNS" : "IP_ADDRESS";
        return $$"""
            transport_socket:
              name: envoy.transport_sockets.tls
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.UpstreamTlsContext
                {{Yaml.If(backend.Address.IsName, $"sni: {host}")}}
                common_tls_context:
                  {{Yaml.If(backend.Protocol == BackendProtocol.Http2, $"alpn_protocols: [h2]")}}
                  tls_params: {tls_maximum_protocol_version: TLSv1_3}
                  validation_context:
                    trusted_ca: {filename: {{roots}}}
                    match_typed_subject_alt_names:
                      - san_type: {{nameType}}
                        matcher: {exact: {{host}}}
            """;
    }

    public static Yaml CertificateAndKey(TlsFiles files) => $$"""
        certificate_chain: {filename: {{files.Certificate}}}
        private_key: {filename: {{files.Key}}}
        """;

    public static Yaml ClientRoots(string file) => $$"""
        validation_context:
          trusted_ca: {filename: {{file}}}
        """;

    private static Yaml StaticCertificates(TlsFiles files) => $"""
        tls_certificates:
          - {CertificateAndKey(files)}
        {Yaml.IfPresent(files.ClientCa, ClientRoots)}
        """;

    // Envoy watches a certificate's files only when they come to it as a secret.
    private static Yaml LiveCertificates(TlsFiles files, string folder) => $"""
        tls_certificate_sds_secret_configs:
          - name: certificate
            sds_config: {LiveFiles.Watch(folder, LiveFiles.Certificate)}
        {Yaml.If(files.ClientCa is not null, LiveClientRoots(folder))}
        """;

    private static Yaml LiveClientRoots(string folder) => $"""
        validation_context_sds_secret_config:
          name: client-ca
          sds_config: {LiveFiles.Watch(folder, LiveFiles.ClientCa)}
        """;
}
