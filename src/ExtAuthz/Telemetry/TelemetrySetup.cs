using ExtAuthz.Core.Telemetry;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace ExtAuthz.Telemetry;

/// <summary>Adds OpenTelemetry to a host: Prometheus metrics always, and OTLP where the <c>OTEL_*</c> variables ask for it.</summary>
internal static class TelemetrySetup
{
    // Beyond this, decisions are counted in one series labelled `otel_metric_overflow`.
    private const int MaxDecisionSeries = 10_000;

    private const int MaxFlushMilliseconds = 3000;

    public static void AddMetrics(this WebApplicationBuilder host) => AddOpenTelemetry(host).WithMetrics(metrics =>
    {
        metrics.AddMeter(Instrumentation.Name);
        metrics.AddView(CheckMetrics.DecisionsName, new MetricStreamConfiguration { CardinalityLimit = MaxDecisionSeries });
        metrics.AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0);
        if (IsExported(host.Configuration, "METRICS"))
        {
            metrics.AddOtlpExporter();
        }
    });

    public static void AddTracing(this WebApplicationBuilder host)
    {
        var telemetry = AddOpenTelemetry(host);
        if (IsExported(host.Configuration, "TRACES"))
        {
            telemetry.WithTracing(tracing => tracing.AddSource(Instrumentation.Name).AddOtlpExporter());
        }
    }

    /// <summary>Starts recording now. The host would do so only when it starts to listen, and miss the first key fetches.</summary>
    public static void StartTelemetry(this IHost host)
    {
        _ = host.Services.GetService<MeterProvider>();
        _ = host.Services.GetService<TracerProvider>();
    }

    /// <summary>Exports what is left. A collector that hangs delays the exit by a bounded time only.</summary>
    public static Task FlushTelemetryAsync(this IHost host) => Task.WhenAll(
        Task.Run(() => host.Services.GetService<MeterProvider>()?.Shutdown(MaxFlushMilliseconds)),
        Task.Run(() => host.Services.GetService<TracerProvider>()?.Shutdown(MaxFlushMilliseconds)));

    private static OpenTelemetryBuilder AddOpenTelemetry(WebApplicationBuilder host)
    {
        var names = Environment.GetEnvironmentVariables().Keys.Cast<string>();
        foreach (var name in names.Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal)))
        {
            host.Configuration[name] = Environment.GetEnvironmentVariable(name);
        }

        // The variables come last, so that OTEL_SERVICE_NAME wins.
        var version = typeof(TelemetrySetup).Assembly.GetName().Version?.ToString(3);
        return host.Services.AddOpenTelemetry().ConfigureResource(resource => resource
            .Clear()
            .AddService("extauthz", serviceVersion: version)
            .AddTelemetrySdk()
            .AddEnvironmentVariableDetector());
    }

    private static bool IsExported(ConfigurationManager variables, string signal)
    {
        if (variables[$"OTEL_{signal}_EXPORTER"] is { Length: > 0 } exporters)
        {
            return exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp", StringComparer.OrdinalIgnoreCase);
        }

        return !string.IsNullOrEmpty(variables["OTEL_EXPORTER_OTLP_ENDPOINT"])
            || !string.IsNullOrEmpty(variables[$"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"]);
    }
}
