using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Monitoring;

/// <summary>A PromQL expression of the dashboard or of an alert. Its caption, the legend or annotations, names labels too.</summary>
internal sealed partial record Query(string Expression, string Caption)
{
    public const string AlertsFile = "k8s/monitoring/alerts.yaml";

    public static IEnumerable<JsonNode> AlertRules =>
        YamlJson.Load(AlertsFile)["groups"].Items().SelectMany(group => group["rules"].Items());

    public static IEnumerable<Query> OfAlerts =>
        AlertRules.Select(rule => new Query(rule.TextAt("expr")!, rule["annotations"]!.ToJsonString()));

    public static IEnumerable<Query> OfDashboard
    {
        get
        {
            var dashboard = JsonNode.Parse(Repository.Read("k8s/monitoring/dashboard.json"))!;
            foreach (var target in dashboard["panels"].Items().SelectMany(panel => panel["targets"].Items()))
            {
                yield return new Query(target.TextAt("expr")!, target.TextAt("legendFormat") ?? "");
            }

            foreach (var variable in dashboard.At("templating/list").Items().Where(each => each.TextAt("type") == "query"))
            {
                yield return new Query(LabelValuesCall().Replace(variable.TextAt("query")!, "count by (${label}) (${selector})"), "");
            }
        }
    }

    /// <summary>The expression as Grafana sends it while its variables are set to All.</summary>
    public string PromQl => Expression.Replace("$__rate_interval", "5m").Replace("$job", ".*").Replace("$route", ".*");

    public IEnumerable<string> MetricNames => Selector().Matches(PromQl).Select(selector => selector.Groups["metric"].Value).Distinct();

    /// <summary>The labels that it groups or joins by, and those that its caption shows.</summary>
    public IEnumerable<string> OutputLabels => Grouping().Matches(PromQl)
        .Concat(CaptionLabel().Matches(Caption))
        .SelectMany(match => match.Groups["labels"].Value.Split(',', StringSplitOptions.TrimEntries));

    /// <summary>Each label in braces, with the values that it is compared with. A pattern for any value has none.</summary>
    public IEnumerable<(string Metric, string Label, string[] Values)> Matchers =>
        from selector in Selector().Matches(PromQl)
        from matcher in Matcher().Matches(selector.Groups["matchers"].Value)
        let values = matcher.Groups["values"].Value.Split('|').Where(value => value != ".*").ToArray()
        select (selector.Groups["metric"].Value, matcher.Groups["label"].Value, values);

    // A word is a metric unless a function's or keyword's parenthesis follows. This finds a mistyped prefix too.
    [GeneratedRegex(@"(?<![\w""|])(?<metric>(?!group_left)[a-z]+_\w+)\b(?!\s*\()(\{(?<matchers>[^}]*)\})?")]
    private static partial Regex Selector();

    [GeneratedRegex(@"(?<label>\w+)\s*(=~|!~|!=|=)\s*""(?<values>[^""]*)""")]
    private static partial Regex Matcher();

    [GeneratedRegex(@"\b(by|on|without|ignoring)\s*\((?<labels>[^)]+)\)")]
    private static partial Regex Grouping();

    [GeneratedRegex(@"\{\{\s*(\$labels\.)?(?<labels>\w+)")]
    private static partial Regex CaptionLabel();

    [GeneratedRegex(@"^label_values\((?<selector>.+), (?<label>\w+)\)$")]
    private static partial Regex LabelValuesCall();
}
