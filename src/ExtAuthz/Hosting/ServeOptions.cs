using ExtAuthz.Telemetry;

namespace ExtAuthz.Hosting;

internal sealed record ServeOptions(
    string ConfigPath, ListenAddress Listen, ListenAddress Admin, string? Redis, bool Shadow, LoggedDecisions LogDecisions)
{
    /// <summary>The function bridge's address, which is used only while the config has a function backend.</summary>
    public required ListenAddress Functions { get; init; }

    /// <summary>The folder of a live Envoy config. Null when Envoy's config is static.</summary>
    public string? EnvoyFolder { get; init; }
}
