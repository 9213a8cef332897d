using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace ExtAuthz.Demo.Scenario;

/// <summary>The demo is the client, so it starts the trace of each request.</summary>
internal static class Tracing
{
    public static ActivitySource Source { get; } = new("ExtAuthz.Demo");

    public static IDisposable? StartIfConfigured()
    {
        if (!IsSet("OTEL_EXPORTER_OTLP_ENDPOINT") && !IsSet("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"))
        {
            return null;
        }

        return OpenTelemetrySdk.Create(sdk => sdk
            .ConfigureResource(resource => resource.AddService("demo", autoGenerateServiceInstanceId: false))
            .WithTracing(tracing => tracing.AddSource(Source.Name))
            .UseOtlpExporter());
    }

    private static bool IsSet(string variable) => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable));
}
