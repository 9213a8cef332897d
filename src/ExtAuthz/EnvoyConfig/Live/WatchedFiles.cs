namespace ExtAuthz.EnvoyConfig.Live;

/// <summary>The text of the three files that follow the config. They depend on no flag, so <c>serve</c> can write them.</summary>
internal sealed class WatchedFiles(EnvoySettings settings)
{
    private static Yaml Header => $"# Written by extauthz, which replaces any edit.";

    public int BackendCount { get; } = settings.Backends.Count;

    /// <summary>The order in which to add: a route needs its cluster, and a check that buffers needs the unsigned route.</summary>
    public IEnumerable<(string Name, string Text)> ClustersFirst { get; } =
    [
        (LiveFiles.Clusters, ClustersFile(settings).ToFileText()),
        (LiveFiles.Routes, RoutesFile(settings).ToFileText()),
        (LiveFiles.Check, CheckFile(settings).ToFileText()),
    ];

    /// <summary>The order in which to remove.</summary>
    public IEnumerable<(string Name, string Text)> CheckFirst => ClustersFirst.Reverse();

    private static Yaml ClustersFile(EnvoySettings settings) => $"""
        {Header}
        resources:
          {settings.Backends.Select(ClusterResource)}
        """;

    private static Yaml ClusterResource(Backend backend) => $"""
        - "@type": type.googleapis.com/envoy.config.cluster.v3.Cluster
          {Clusters.ForBackend(backend.Id, backend)}
        """;

    private static Yaml RoutesFile(EnvoySettings settings) => $"""
        {Header}
        resources:
          - "@type": type.googleapis.com/envoy.config.route.v3.RouteConfiguration
            name: api
            {Routes.ByBackendId(settings)}
        """;

    // `serve` does not know whether Envoy asks clients for a certificate. Without one, the setting has no effect.
    private static Yaml CheckFile(EnvoySettings settings) => $"""
        {Header}
        resources:
          - "@type": type.googleapis.com/envoy.config.core.v3.TypedExtensionConfig
            name: envoy.filters.http.ext_authz
            {CheckFilter.Build(settings, sendsClientCertificate: true)}
        """;
}
