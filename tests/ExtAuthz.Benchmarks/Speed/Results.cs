namespace ExtAuthz.Benchmarks.Speed;

internal sealed class Results(ILookup<string, Sample> samples)
{
    public IEnumerable<string> Names => Cases.Names.Where(samples.Contains);

    public double[] Sorted(string name, Func<Sample, double> figure) => [.. samples[name].Select(figure).Order()];

    /// <summary>Null when the case was not run.</summary>
    public double? Median(string name, Func<Sample, double> figure) => Middle(Sorted(name, figure));

    /// <summary>The median of each round's own ratio, since a shared machine's speed drifts from round to round.</summary>
    public double? Ratio(string name, string yardstick, Func<Sample, double> figure) =>
        Middle([.. samples[name].Zip(samples[yardstick], (own, other) => figure(own) / figure(other)).Order()]);

    private static double? Middle(double[] sorted) =>
        sorted.Length > 0 ? (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2 : null;
}
