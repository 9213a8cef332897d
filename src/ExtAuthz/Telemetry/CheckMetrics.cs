using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Telemetry;

/// <summary>Counts checks. Every label comes from the config or a closed list, so no client can add a series.</summary>
internal static class CheckMetrics
{
    public const string DecisionsName = "extauthz.decisions";

    // Counted here and read at each export, which spares every check the SDK's sorting and hashing of tags.
    private static readonly ConcurrentDictionary<Series, StrongBox<long>> Counts = new();

    private static readonly Histogram<double> Duration = Signals.Meter.CreateHistogram(
        "extauthz.check.duration", "s", "Time to decide a check", tags: null,
        new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.00001, 0.00005, 0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10] });

    public static void Observe()
    {
        Signals.Meter.CreateObservableCounter(
            DecisionsName,
            () => Sum(series => (series.Route, series.Status, series.Reason), key => [new("route", key.Route), new("status", key.Status), new("reason", key.Reason.Name)]),
            description: "Decisions. In shadow mode, what they would have been");
        Signals.Meter.CreateObservableCounter(
            "extauthz.cache.lookups",
            () => Sum(series => (series.Authorizer, series.CacheHit), key => key.CacheHit is { } hit ? [new("authorizer", key.Authorizer), new("result", hit ? "hit" : "miss")] : null),
            description: "Lookups of a token or of a function's answer");
    }

    public static void Record(Decision decision, TimeSpan elapsed)
    {
        var route = decision.Check.Route;
        var series = new Series(route?.Key.Text ?? "none", decision.Status, decision.Reason, route?.Authorizer?.Name, decision.Check.CacheHit);
        Interlocked.Increment(ref Counts.GetOrAdd(series, _ => new StrongBox<long>()).Value);
        Duration.Record(elapsed.TotalSeconds);
    }

    private static IEnumerable<Measurement<long>> Sum<TKey>(Func<Series, TKey> by, Func<TKey, KeyValuePair<string, object?>[]?> labels) =>
        from count in Counts
        group Interlocked.Read(ref count.Value.Value) by @by(count.Key) into same
        let tags = labels(same.Key)
        where tags is not null
        select new Measurement<long>(same.Sum(), tags);

    private readonly record struct Series(string Route, int Status, Reason Reason, string? Authorizer, bool? CacheHit);
}
