using System.Globalization;
using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>One reading of <c>/metrics</c>.</summary>
internal sealed partial record Metrics(string Text)
{
    /// <summary>The metrics' names, where a histogram is one name.</summary>
    public IEnumerable<string> Families => TypeLine().Matches(Text).Select(line => line.Groups["name"].Value);

    /// <summary>The sum of the series that have these labels, each written <c>reason=expired</c>; 0 when there is none.</summary>
    public double Sum(string name, params string[] labels) => SamplesOf(name)
        .Where(sample => labels.All(label => HasLabel(sample.Groups["labels"].Value, label)))
        .Sum(sample => double.Parse(sample.Groups["value"].Value, CultureInfo.InvariantCulture));

    public bool Has(string name) => SamplesOf(name).Any();

    /// <summary>The values that a label has among a metric's series.</summary>
    public IEnumerable<string> ValuesOf(string name, string label) => SamplesOf(name)
        .SelectMany(sample => Label().Matches(sample.Groups["labels"].Value))
        .Where(match => match.Groups["name"].Value == label)
        .Select(match => match.Groups["value"].Value);

    private IEnumerable<Match> SamplesOf(string name) => Sample().Matches(Text).Where(sample => sample.Groups["name"].Value == name);

    private static bool HasLabel(string labels, string label) =>
        $",{labels}".Contains($",{label.Split('=', 2)[0]}=\"{label.Split('=', 2)[1]}\"");

    [GeneratedRegex(@"^(?<name>\w+)(\{(?<labels>.*)\})? (?<value>\S+)", RegexOptions.Multiline)]
    private static partial Regex Sample();

    [GeneratedRegex(@"(?<name>\w+)=""(?<value>[^""]*)""")]
    private static partial Regex Label();

    [GeneratedRegex(@"^# TYPE (?<name>\w+)", RegexOptions.Multiline)]
    private static partial Regex TypeLine();
}
