using System.Diagnostics.Metrics;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Telemetry;

/// <summary>The metrics of function backends. Every label comes from the config or a closed list, so no client can add a series.</summary>
internal static class BridgeMetrics
{
    private static readonly double[] Buckets = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

    private static readonly Counter<long> Calls =
        Instrumentation.Meter.CreateCounter<long>("extauthz.integration.calls", description: "Requests for function backends");

    private static readonly Histogram<double> Duration = Instrumentation.Meter.CreateHistogram<double>(
        "extauthz.integration.duration",
        "s",
        "Time to read a request's body and get its function's answer",
        tags: null,
        new() { HistogramBucketBoundaries = Buckets });

    private static readonly Counter<long> Rejections =
        Instrumentation.Meter.CreateCounter<long>("extauthz.bridge.rejected", description: "Requests to the bridge without a valid ticket");

    public static void Register(TicketStore tickets, InvocationMemory memory)
    {
        var meter = Instrumentation.Meter;
        meter.CreateObservableGauge("extauthz.bridge.tickets", () => tickets.Count, description: "Tickets that are not redeemed yet");
        meter.CreateObservableGauge("extauthz.bridge.memory", () => memory.UsedBytes, "By", "Memory that requests in flight hold");
    }

    public static void Record(Invocation invocation, ProxyResponse response, TimeSpan elapsed)
    {
        var integration = new KeyValuePair<string, object?>("integration", invocation.Integration.Name);
        Calls.Add(1, integration, new("result", response.Result.Name));
        Duration.Record(elapsed.TotalSeconds, integration);
    }

    public static void CountRejection() => Rejections.Add(1);
}
