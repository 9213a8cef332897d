using System.Diagnostics.Metrics;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Telemetry;
using ExtAuthz.Reload;

namespace ExtAuthz.Telemetry;

/// <summary>The metrics that are read from the service's state at each export.</summary>
internal static class StateMetrics
{
    public static void Observe(GatewayBuilder builder, LiveGateway live, LogQueue log)
    {
        CheckMetrics.Observe();
        var meter = Instrumentation.Meter;
        meter.CreateObservableGauge("extauthz.keys.age", () => KeyAges(builder), "s", "Time since an issuer's keys were last fetched");
        meter.CreateObservableGauge("extauthz.config.current", () => live.IsCurrent ? 1 : 0, description: "0 while the file is refused");
        meter.CreateObservableGauge("extauthz.shadow", () => builder.Shadow ? 1 : 0, description: "1 while refusals are not enforced");
        meter.CreateObservableCounter("extauthz.log.dropped", () => log.Dropped, description: "Log lines dropped for a slow reader");
    }

    private static IEnumerable<Measurement<double>> KeyAges(GatewayBuilder builder) =>
        from keys in builder.Keys
        let age = keys.Source.Age
        where age is not null
        select new Measurement<double>(age.Value.TotalSeconds, new("authorizer", keys.Authorizer), new("issuer", keys.Issuer));
}
