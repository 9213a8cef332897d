namespace ExtAuthz.Benchmarks.Speed;

internal sealed class Results(ILookup<string, Sample> samples)
{
    public IEnumerable<string> Names => Cases.Names.Where(samples.Contains);

    public double[] Sorted(string name, Func<Sample, double> figure) => [.. samples[name].Select(figure).Order()];

    /// <summary>Null when the case was not run.</summary>
    public double? Median(string name, Func<Sample, double> figure) =>
        Sorted(name, figure) is { Length: > 0 and var count } sorted ? (sorted[(count - 1) / 2] + sorted[count / 2]) / 2 : null;
}
