using ExtAuthz.Core.Telemetry;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace ExtAuthz.Telemetry;

/// <summary>Serves <c>/metrics</c>, and OTLP where the standard <c>OTEL_*</c> variables ask for it.</summary>
internal sealed class Exporters : IDisposable
{
    /// <summary>Past this, decisions are counted in one series labelled <c>otel_metric_overflow</c>.</summary>
    public const int MaxDecisionSeries = 10_000;

    private const int FlushMilliseconds = 3000;

    private readonly TracerProvider? _tracer;

    public Exporters()
    {
        // The variables come last, so that OTEL_SERVICE_NAME wins.
        var version = typeof(Exporters).Assembly.GetName().Version?.ToString(3);
        var resource = ResourceBuilder.CreateEmpty()
            .AddService("extauthz", serviceVersion: version)
            .AddTelemetrySdk()
            .AddEnvironmentVariableDetector();
        var meters = Sdk.CreateMeterProviderBuilder()
            .SetResourceBuilder(resource)
            .AddMeter(Instrumentation.Name)
            .AddView(CheckMetrics.DecisionsName, new MetricStreamConfiguration { CardinalityLimit = MaxDecisionSeries })
            .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0);
        Meters = (IsWanted("METRICS") ? meters.AddOtlpExporter() : meters).Build();
        _tracer = IsWanted("TRACES")
            ? Sdk.CreateTracerProviderBuilder().SetResourceBuilder(resource).AddSource(Instrumentation.Name).AddOtlpExporter().Build()
            : null;
    }

    public MeterProvider Meters { get; }

    /// <summary>Sends what is left, but a collector that hangs does not hold up the exit.</summary>
    public void Dispose() => Task.WaitAll([Task.Run(() => _tracer?.Dispose()), Task.Run(Meters.Dispose)], FlushMilliseconds);

    private static bool IsWanted(string signal) => Environment.GetEnvironmentVariable($"OTEL_{signal}_EXPORTER") is { Length: > 0 } list
        ? list.Split(',', StringSplitOptions.TrimEntries).Contains("otlp", StringComparer.OrdinalIgnoreCase)
        : IsSet("OTEL_EXPORTER_OTLP_ENDPOINT") || IsSet($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT");

    private static bool IsSet(string name) => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(name));
}
