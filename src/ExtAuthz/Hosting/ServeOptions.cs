using ExtAuthz.Telemetry;

namespace ExtAuthz.Hosting;

internal sealed record ServeOptions(
    string ConfigPath, ListenAddress Listen, ListenAddress Admin, string? Redis, bool Shadow, LoggedDecisions LogDecisions)
{
    /// <summary>The folder of a live Envoy config. Null when Envoy's config is static.</summary>
    public string? EnvoyFolder { get; init; }
}
