namespace ExtAuthz.EnvoyConfig;

/// <summary>The file that Envoy starts from. Tests compare its shapes with reference files that a real Envoy has run.</summary>
internal static class Bootstrap
{
    public const int AdminPort = 9901;

    private static Yaml Admin => $$"""
        admin:
          address:
            socket_address: {address: 127.0.0.1, port_value: {{AdminPort}}}
        """;

    public static Yaml Build(EnvoySettings settings, EnvoyOptions options)
    {
        var header = options.LiveFolder is { } folder ? LiveHeader(folder) : StaticHeader();
        var backends = options.LiveFolder is null ? settings.Backends : [];
        return $"""
            {header}

            {Yaml.If(options.HasAdmin, Admin)}

            {OverloadManager.Build(options.MaxHeapMegabytes)}

            static_resources:
              listeners:
                {Listener.Build(settings, options)}

              clusters:
                {Clusters.ForChecks(options.Check)}
                {Clusters.ForFunctions(options.Functions)}
                {backends.Select(Clusters.ForStaticBackend)}
                {Yaml.IfPresent(options.Otlp, Clusters.ForTraces)}
            """;
    }

    private static Yaml StaticHeader() => $"""
        # Written by `extauthz envoy`. Write it again, and restart Envoy, when a reload of extauthz asks for that.
        """;

    private static Yaml LiveHeader(string folder) => $$"""
        # Written by `extauthz envoy --live`. `extauthz serve --envoy-dir` keeps the clusters, routes and check current.
        node: {id: extauthz, cluster: extauthz}

        dynamic_resources:
          cds_config: {{LiveFiles.Watch(folder, LiveFiles.Clusters)}}
        """;
}
