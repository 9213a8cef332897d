using System.Diagnostics.Metrics;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Telemetry;
using ExtAuthz.Reload;

namespace ExtAuthz.Telemetry;

/// <summary>The metrics that are read from the service's state at each export.</summary>
internal static class StateMetrics
{
    public static void Register(GatewayBuilder builder, LiveGateway live, LogQueue logQueue, ExporterEventListener exporter)
    {
        CheckMetrics.Register();
        var meter = Instrumentation.Meter;
        meter.CreateObservableGauge(
            "extauthz.keys.age", () => ObserveKeyAges(builder), "s", "Time since an issuer's keys were last fetched");
        meter.CreateObservableGauge(
            "extauthz.config.current", () => live.LastReloadFailed ? 0 : 1, description: "0 while the config on disk is rejected");
        meter.CreateObservableGauge("extauthz.shadow", () => builder.Shadow ? 1 : 0, description: "1 while denials are not enforced");
        meter.CreateObservableCounter("extauthz.log.dropped", () => logQueue.DroppedLines, description: "Log lines that were dropped");
        meter.CreateObservableCounter("extauthz.export.failures", () => exporter.FailedExports, description: "OTLP exports that failed");
    }

    private static IEnumerable<Measurement<double>> ObserveKeyAges(GatewayBuilder builder)
    {
        foreach (var keys in builder.Keys)
        {
            if (keys.Source.Age is { } age)
            {
                yield return new Measurement<double>(age.TotalSeconds, new("authorizer", keys.Authorizer), new("issuer", keys.Issuer));
            }
        }
    }
}
