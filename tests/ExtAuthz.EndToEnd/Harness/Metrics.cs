using System.Globalization;
using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>One reading of <c>/metrics</c>.</summary>
internal sealed partial record Metrics(string Text)
{
    /// <summary>The sum of the series that have these labels, each written <c>reason=expired</c>; 0 when there is none.</summary>
    public double Sum(string name, params string[] labels) => Sample().Matches(Text)
        .Where(sample => sample.Groups["name"].Value == name && labels.All(label => HasLabel(sample.Groups["labels"].Value, label)))
        .Sum(sample => double.Parse(sample.Groups["value"].Value, CultureInfo.InvariantCulture));

    private static bool HasLabel(string labels, string label) =>
        $",{labels}".Contains($",{label.Split('=', 2)[0]}=\"{label.Split('=', 2)[1]}\"");

    [GeneratedRegex(@"^(?<name>\w+)(\{(?<labels>.*)\})? (?<value>\S+)", RegexOptions.Multiline)]
    private static partial Regex Sample();
}
