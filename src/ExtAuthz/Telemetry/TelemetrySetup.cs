using ExtAuthz.Core.Telemetry;
using ExtAuthz.Terminal;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace ExtAuthz.Telemetry;

/// <summary>Adds OpenTelemetry to a host: Prometheus metrics always, and OTLP where the <c>OTEL_*</c> variables ask for it.</summary>
internal static partial class TelemetrySetup
{
    // Beyond this, decisions are counted in one series labelled `otel_metric_overflow`.
    private const int MaxDecisionSeries = 10_000;

    private const int MaxFlushMilliseconds = 3000;

    /// <summary>A host takes this or <see cref="AddTracing"/>, because its configuration holds the variables of one signal.</summary>
    public static void AddMetrics(this WebApplicationBuilder host, ILogger log)
    {
        var variables = ReadVariables("METRICS", log);
        AddOpenTelemetry(host, variables).WithMetrics(metrics =>
        {
            metrics.AddMeter(Instrumentation.Name);
            metrics.AddView(CheckMetrics.DecisionsName, new MetricStreamConfiguration { CardinalityLimit = MaxDecisionSeries });
            metrics.AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0);
            if (variables.IsExported)
            {
                metrics.AddOtlpExporter((exporter, _) => UseOwnEndpoint(exporter, variables));
            }
        });
    }

    public static void AddTracing(this WebApplicationBuilder host, ILogger log)
    {
        var variables = ReadVariables("TRACES", log);
        if (variables.IsExported)
        {
            AddOpenTelemetry(host, variables).WithTracing(tracing => tracing
                .AddSource(Instrumentation.Name)
                .AddProcessor(new SpanEscaper())
                .AddOtlpExporter(exporter => UseOwnEndpoint(exporter, variables)));
        }
    }

    /// <summary>Starts recording now. The host would do so only when it starts to listen, and miss the first key fetches.</summary>
    /// <exception cref="UsageException">The SDK rejects a variable.</exception>
    public static void StartTelemetry(this IHost host)
    {
        try
        {
            _ = host.Services.GetService<MeterProvider>();
            _ = host.Services.GetService<TracerProvider>();
        }
        catch (Exception error)
        {
            throw new UsageException($"cannot start OpenTelemetry: {error.Message.TrimEnd('.')}; check the OTEL_* variables");
        }
    }

    /// <summary>Exports what is left. A collector that hangs delays the exit by a bounded time only.</summary>
    public static Task FlushTelemetryAsync(this IHost host) => Task.WhenAll(
        Task.Run(() => host.Services.GetService<MeterProvider>()?.Shutdown(MaxFlushMilliseconds)),
        Task.Run(() => host.Services.GetService<TracerProvider>()?.Shutdown(MaxFlushMilliseconds)));

    private static OtlpVariables ReadVariables(string signal, ILogger log)
    {
        var variables = new OtlpVariables(signal, Environment.GetEnvironmentVariables());
        if (variables.InvalidVariable is { } name)
        {
            LogInvalidEndpoint(log, name, signal.ToLowerInvariant());
        }

        return variables;
    }

    private static OpenTelemetryBuilder AddOpenTelemetry(WebApplicationBuilder host, OtlpVariables variables)
    {
        host.Configuration.AddInMemoryCollection(variables.ForSdk);

        // The variables come last, so that OTEL_SERVICE_NAME wins.
        var version = typeof(TelemetrySetup).Assembly.GetName().Version?.ToString(3);
        return host.Services.AddOpenTelemetry().ConfigureResource(resource => resource
            .Clear()
            .AddService("extauthz", serviceVersion: version)
            .AddTelemetrySdk()
            .AddEnvironmentVariableDetector());
    }

    // An endpoint that is set in code gets no path appended.
    private static void UseOwnEndpoint(OtlpExporterOptions exporter, OtlpVariables variables)
    {
        if (variables.OwnEndpoint is { } endpoint)
        {
            exporter.Endpoint = endpoint;
        }
    }

    [LoggerMessage(
        EventName = "telemetry_warning",
        Level = LogLevel.Warning,
        Message = "{Variable} is not an http or https URL, so no {Signal} are exported")]
    private static partial void LogInvalidEndpoint(ILogger log, string variable, string signal);
}
