using System.Diagnostics.Tracing;
using System.Text.RegularExpressions;

namespace ExtAuthz.Telemetry;

/// <summary>
/// Logs the problems of the OTLP exporter, which reports them only as events, and counts its failed exports.
/// No response text and no variable's value is logged, because either may hold the collector's API key.
/// </summary>
internal sealed partial class ExporterEventListener(ILogger log, TimeProvider clock) : EventListener
{
    private const string ExporterSource = "OpenTelemetry-Exporter-OpenTelemetryProtocol";

    private readonly RepeatFilter _repeats = new(TimeSpan.FromMinutes(1), clock);
    private long _failedExports;

    public long FailedExports => Interlocked.Read(ref _failedExports);

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == ExporterSource)
        {
            EnableEvents(eventSource, EventLevel.Warning);
        }
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        // Each failed export raises one event that names the endpoint.
        if (Uri.TryCreate(Field(eventData, "endpoint") ?? Field(eventData, "rawCollectorUri"), UriKind.Absolute, out var endpoint))
        {
            Interlocked.Increment(ref _failedExports);
            if (_repeats.Allows($"{eventData.EventName} {endpoint.Authority}"))
            {
                LogExportFailed(log, endpoint.Authority, CauseOf(eventData));
            }

            return;
        }

        var problem = Field(eventData, "key") is { } variable ? $"{variable} has an invalid value, and is ignored" : eventData.EventName;
        if (problem is not null && _repeats.Allows(problem))
        {
            LogProblem(log, problem);
        }
    }

    private static string? Field(EventWrittenEventArgs eventData, string name)
    {
        var index = eventData.PayloadNames?.IndexOf(name) ?? -1;
        return index < 0 ? null : eventData.Payload?[index] as string;
    }

    private static string? CauseOf(EventWrittenEventArgs eventData)
    {
        if (eventData.EventName == "RequestTimedOut")
        {
            return "it did not answer in time";
        }

        if (GrpcStatusName().Match(Field(eventData, "statusString") ?? "") is { Success: true } status)
        {
            return $"gRPC status {status.Groups[1].Value}";
        }

        var exception = Field(eventData, "exceptionMessage") ?? Field(eventData, "ex") ?? "";
        return ExceptionMessage().Match(exception) is { Success: true } message ? message.Groups[1].Value : eventData.EventName;
    }

    [GeneratedRegex("""StatusCode="(\w+)""")]
    private static partial Regex GrpcStatusName();

    // The first line of Exception.ToString(), after the type's name.
    [GeneratedRegex(@"\A[\w.]+: ([^\r\n]+)")]
    private static partial Regex ExceptionMessage();

    [LoggerMessage(EventName = "export_failed", Level = LogLevel.Warning, Message = "The OTLP export to {Collector} failed: {Cause}")]
    private static partial void LogExportFailed(ILogger log, string collector, string? cause);

    [LoggerMessage(EventName = "telemetry_warning", Level = LogLevel.Warning, Message = "The OTLP exporter reports: {Problem}")]
    private static partial void LogProblem(ILogger log, string problem);
}
