using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Telemetry;

/// <summary>Counts checks. Every label comes from the config or a closed list, so no client can add a series.</summary>
internal static class CheckMetrics
{
    public const string DecisionsName = "extauthz.decisions";

    // Counted here and read at each export, which spares every check the SDK's sorting and hashing of tags.
    private static readonly ConcurrentDictionary<Series, StrongBox<long>> Counts = new();

    private static readonly double[] Buckets = [0.00001, 0.00005, 0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10];

    private static readonly Histogram<double> Duration = Instrumentation.Meter.CreateHistogram<double>(
        "extauthz.check.duration", "s", "Time to decide a check", tags: null, new() { HistogramBucketBoundaries = Buckets });

    public static void Observe()
    {
        Instrumentation.Meter.CreateObservableCounter(
            DecisionsName, Decisions, description: "Decisions. In shadow mode, what they would have been");
        Instrumentation.Meter.CreateObservableCounter(
            "extauthz.cache.lookups", CacheLookups, description: "Lookups of a token or of a function's answer");
    }

    public static void Record(Decision decision, TimeSpan elapsed)
    {
        var series = new Series(decision.Route ?? "none", decision.Status, decision.Reason, decision.Authorizer, decision.CacheHit);
        Interlocked.Increment(ref Counts.GetOrAdd(series, _ => new StrongBox<long>()).Value);
        Duration.Record(elapsed.TotalSeconds);
    }

    private static IEnumerable<Measurement<long>> Decisions() =>
        from count in Counts
        group Interlocked.Read(ref count.Value.Value) by (count.Key.Route, count.Key.Status, Reason: count.Key.Reason.Name) into same
        let labels = same.Key
        select new Measurement<long>(same.Sum(), new("route", labels.Route), new("status", labels.Status), new("reason", labels.Reason));

    private static IEnumerable<Measurement<long>> CacheLookups() =>
        from count in Counts
        let hit = count.Key.CacheHit
        where hit is not null
        group Interlocked.Read(ref count.Value.Value) by (count.Key.Authorizer, Result: hit.Value ? "hit" : "miss") into same
        select new Measurement<long>(same.Sum(), new("authorizer", same.Key.Authorizer), new("result", same.Key.Result));

    private readonly record struct Series(string Route, int Status, Reason Reason, string? Authorizer, bool? CacheHit);
}
