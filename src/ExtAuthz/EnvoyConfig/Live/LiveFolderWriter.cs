namespace ExtAuthz.EnvoyConfig.Live;

/// <summary>Writes a whole live folder, from which Envoy can start.</summary>
internal static class LiveFolderWriter
{
    /// <summary><see cref="EnvoyOptions.LiveFolder"/> must be the path under which Envoy sees this folder.</summary>
    /// <exception cref="FolderWriteException">A file cannot be written.</exception>
    public static void Write(IFolder folder, EnvoySettings settings, EnvoyOptions options)
    {
        foreach (var (name, text) in new WatchedFiles(settings).ClustersFirst)
        {
            folder.Replace(name, text);
        }

        if (options.Tls is { } files)
        {
            folder.Replace(LiveFiles.Certificate, CertificateFile(files).ToFileText());
        }

        if (options.Tls?.ClientCa is { } clientCa)
        {
            folder.Replace(LiveFiles.ClientCa, ClientCaFile(clientCa).ToFileText());
        }

        // Last, because Envoy does not start if a file that the bootstrap names is missing.
        folder.Replace(LiveFiles.Bootstrap, Bootstrap.Build(settings, options).ToFileText());
    }

    private static Yaml CertificateFile(TlsFiles files) => $"""
        resources:
          - "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.Secret
            name: certificate
            tls_certificate:
              {Tls.CertificateAndKey(files)}
        """;

    private static Yaml ClientCaFile(string clientCa) => $"""
        resources:
          - "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.Secret
            name: client-ca
            {Tls.ClientRoots(clientCa)}
        """;
}
