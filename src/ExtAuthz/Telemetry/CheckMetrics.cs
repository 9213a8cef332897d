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

    // Counted here and read at each export, because the SDK would sort and hash the tags on every check.
    private static readonly ConcurrentDictionary<Series, StrongBox<long>> Counts = new();

    private static readonly double[] Buckets = [0.00001, 0.00005, 0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10];

    private static readonly Histogram<double> Duration = Instrumentation.Meter.CreateHistogram<double>(
        "extauthz.check.duration", "s", "Time to decide a check", tags: null, new() { HistogramBucketBoundaries = Buckets });

    public static void Register()
    {
        Instrumentation.Meter.CreateObservableCounter(
            DecisionsName, ObserveDecisions, description: "Decisions. In shadow mode, what they would have been");
        Instrumentation.Meter.CreateObservableCounter(
            "extauthz.cache.lookups", ObserveCacheLookups, description: "Lookups of a token or of a function's answer");
    }

    public static void Record(Decision decision, TimeSpan elapsed)
    {
        var series = new Series(decision.Route ?? "none", decision.Status, decision.Reason, decision.Authorizer, decision.CacheHit);
        var count = Counts.GetOrAdd(series, _ => new StrongBox<long>());
        Interlocked.Increment(ref count.Value);
        Duration.Record(elapsed.TotalSeconds);
    }

    private static IEnumerable<Measurement<long>> ObserveDecisions()
    {
        foreach (var group in Counts.GroupBy(count => (count.Key.Route, count.Key.Status, count.Key.Reason)))
        {
            var (route, status, reason) = group.Key;
            yield return new Measurement<long>(Sum(group), new("route", route), new("status", status), new("reason", reason.Name));
        }
    }

    private static IEnumerable<Measurement<long>> ObserveCacheLookups()
    {
        var lookups = Counts.Where(count => count.Key.CacheHit is not null);
        foreach (var group in lookups.GroupBy(count => (count.Key.Authorizer, count.Key.CacheHit)))
        {
            var result = group.Key.CacheHit == true ? "hit" : "miss";
            yield return new Measurement<long>(Sum(group), new("authorizer", group.Key.Authorizer), new("result", result));
        }
    }

    private static long Sum(IEnumerable<KeyValuePair<Series, StrongBox<long>>> counts) =>
        counts.Sum(count => Interlocked.Read(ref count.Value.Value));

    private readonly record struct Series(string Route, int Status, Reason Reason, string? Authorizer, bool? CacheHit)
    {
        // These tell nearly all series apart, so hashing the rest would only cost time.
        public override int GetHashCode() => Route.GetHashCode() + (int)Reason;
    }
}
