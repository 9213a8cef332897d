using ExtAuthz.Telemetry;

namespace ExtAuthz.Hosting;

internal sealed record ServeOptions(
    string ConfigPath, ListenAddress Listen, ListenAddress Admin, string? Redis, bool Shadow, LoggedDecisions LogDecisions);
