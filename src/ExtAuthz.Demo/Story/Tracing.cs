using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace ExtAuthz.Demo.Story;

/// <summary>The demo stands where Envoy would, so it opens the span that each check belongs to.</summary>
internal static class Tracing
{
    public static ActivitySource Source { get; } = new("ExtAuthz.Demo");

    public static IDisposable? StartIfConfigured() => IsSet("OTEL_EXPORTER_OTLP_ENDPOINT") || IsSet("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")
        ? OpenTelemetrySdk.Create(sdk => sdk
            .ConfigureResource(resource => resource.AddService("demo", autoGenerateServiceInstanceId: false))
            .WithTracing(tracing => tracing.AddSource(Source.Name))
            .UseOtlpExporter())
        : null;

    private static bool IsSet(string variable) => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable));
}
