using System.Text.Json;
using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Monitoring;

public sealed class RuleTests
{
    private const string AlertTestsFile = "k8s/monitoring/alerts.test.yaml";

    private static IEnumerable<string?> AlertNames => Query.AlertRules.Select(rule => rule.TextAt("alert"));

    [Fact]
    public async Task Alerts_AreValid() =>
        Assert.Contains($"{AlertNames.Count()} rules found", await Promtool("check", "rules", Repository.PathOf(Query.AlertsFile)));

    [Fact]
    public async Task Alerts_PassTheirUnitTests() =>
        Assert.Contains("SUCCESS", await Promtool("test", "rules", Repository.PathOf(AlertTestsFile)));

    [Fact]
    public async Task DashboardsExpressions_AreValid()
    {
        var rules = Query.OfDashboard.Select((query, index) => new { record = $"panel:{index}", expr = query.PromQl }).ToList();
        using var folder = new TempFolder();
        var file = folder.Write("panels.json", JsonSerializer.Serialize(new { groups = new[] { new { name = "panels", rules } } }));

        Assert.Contains($"{rules.Count} rules found", await Promtool("check", "rules", file));
    }

    [Fact]
    public void EveryAlert_HasAUnitTestInWhichItFires()
    {
        var fired =
            from test in YamlJson.Load(AlertTestsFile)["tests"].Items()
            from check in test["alert_rule_test"].Items()
            where check["exp_alerts"].Items().Any()
            select check.TextAt("alertname");

        Assert.Equal(AlertNames, fired.Distinct());
    }

    [Fact]
    public void Manual_ListsEveryAlert_WithItsSeverity()
    {
        var rows = Regex.Matches(Repository.Read("docs/operations.md"), @"(?m)^\| `(ExtAuthz\w+)` \| (\w+) \|");

        Assert.Equal(
            Query.AlertRules.Select(rule => $"{rule.TextAt("alert")} {rule.TextAt("labels/severity")}"),
            rows.Select(row => $"{row.Groups[1]} {row.Groups[2]}"));
    }

    private static async Task<string> Promtool(params string[] arguments)
    {
        Assert.SkipUnless(Command.Exists("promtool"), "This test needs Prometheus's promtool on the PATH.");
        return (await new Command("promtool", arguments).Run()).EnsureSuccess().Stdout;
    }
}
