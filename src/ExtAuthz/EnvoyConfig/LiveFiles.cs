namespace ExtAuthz.EnvoyConfig;

/// <summary>The names of the files in a live folder.</summary>
internal static class LiveFiles
{
    public const string Bootstrap = "envoy.yaml";
    public const string Clusters = "clusters.yaml";
    public const string Routes = "routes.yaml";
    public const string Check = "check.yaml";
    public const string Certificate = "certificate.yaml";
    public const string ClientCa = "client-ca.yaml";

    public static IReadOnlyList<string> All { get; } = [Bootstrap, Clusters, Routes, Check, Certificate, ClientCa];

    /// <summary>Tells Envoy to read a file, and to read it again whenever another is renamed onto it.</summary>
    public static Yaml Watch(string folder, string file) => $$$"""{path_config_source: {path: {{{Path.Combine(folder, file)}}}}}""";
}
