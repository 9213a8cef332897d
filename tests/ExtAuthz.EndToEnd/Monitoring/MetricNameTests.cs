using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Invocations;

namespace ExtAuthz.EndToEnd.Monitoring;

/// <summary>A mistyped name is valid PromQL that matches nothing, so its panel stays empty and its alert never fires.</summary>
public sealed class MetricNameTests(BusyService busy) : IClassFixture<BusyService>
{
    // Prometheus adds these to what it scrapes.
    private static readonly string[] TargetLabels = ["job", "instance"];

    [Fact]
    public async Task EveryMetricLabelAndValue_IsOneOfTheServices()
    {
        var metrics = await busy.Service.ReadMetrics();

        Assert.All(Query.OfDashboard.Concat(Query.OfAlerts), query =>
        {
            Assert.NotEmpty(query.MetricNames);
            Assert.Empty(UnknownNames(query, metrics));
        });
    }

    [Theory]
    [InlineData("rate(extauthz_decision_total[5m])", "", "extauthz_decision_total")]
    [InlineData("extauthz_shadow + extauth_shadow", "", "extauth_shadow")]
    [InlineData("sum by (cause) (extauthz_decisions_total)", "", "cause")]
    [InlineData("extauthz_decisions_total{result=~\"$route\"}", "", "result")]
    [InlineData("extauthz_decisions_total{reason!~\"allowed|pre_flight\"}", "", "pre_flight")]
    [InlineData("extauthz_key_fetches_total{result=\"error\"}", "", "error")]
    [InlineData("extauthz_shadow", "{{route}}", "route")]
    [InlineData("extauthz_shadow", "{{ $labels.issuer }}", "issuer")]
    public async Task MistypedName_IsFound(string expression, string caption, string mistyped) =>
        Assert.Equal([mistyped], UnknownNames(new Query(expression, caption), await busy.Service.ReadMetrics()));

    [Fact]
    public async Task Dashboard_ShowsEveryMetric()
    {
        var shown = Query.OfDashboard.SelectMany(query => query.MetricNames).Select(name => name.Replace("_bucket", ""));

        var families = (await busy.Service.ReadMetrics()).Families.Where(name => name.StartsWith("extauthz_", StringComparison.Ordinal));

        Assert.Equal(families.Order(), shown.Distinct().Order());
    }

    [Fact]
    public void AlertOnFailingChecks_HasEveryReasonThatIsNotTheClientsFault()
    {
        var rule = Query.AlertRules.Single(rule => rule.TextAt("alert") == "ExtAuthzChecksFailing");
        var failures = Enum.GetValues<Reason>().Where(reason => reason.Status >= 500 && reason != Reason.Cancelled);

        var matcher = Assert.Single(new Query(rule.TextAt("expr")!, "").Matchers);

        Assert.Equal(failures.Select(reason => reason.Name).Order(), matcher.Values.Order());
    }

    [Fact]
    [Slow]
    public async Task EveryPanel_HasData_InAPrometheusThatScrapesTheService()
    {
        await using var prometheus = await PrometheusServer.Start(busy.Service.Admin);

        foreach (var query in Query.OfDashboard)
        {
            await Wait.Until(async () => await prometheus.CountSeries(query.PromQl) > 0, $"a result for {query.PromQl}");
        }
    }

    private static List<string> UnknownNames(Query query, Metrics metrics)
    {
        List<string> unknown = [];
        foreach (var metric in query.MetricNames)
        {
            if (!metrics.Has(metric))
            {
                unknown.Add(metric);
            }

            unknown.AddRange(query.OutputLabels.Where(label => !HasLabel(metrics, metric, label)));
        }

        foreach (var (metric, label, values) in query.Matchers)
        {
            if (!HasLabel(metrics, metric, label))
            {
                unknown.Add(label);
            }

            unknown.AddRange(values.Except(PossibleValues(metrics, metric, label)));
        }

        return unknown;
    }

    private static bool HasLabel(Metrics metrics, string metric, string label) =>
        TargetLabels.Contains(label) || metrics.ValuesOf(metric, label).Any();

    // Some reasons and results take a bug or an overload to cause, so these two come from the service's closed lists.
    private static IEnumerable<string> PossibleValues(Metrics metrics, string metric, string label) => (metric, label) switch
    {
        ("extauthz_decisions_total", "reason") => Enum.GetValues<Reason>().Select(reason => reason.Name),
        ("extauthz_integration_calls_total", "result") => Enum.GetValues<InvocationResult>().Select(result => result.Name),
        _ => metrics.ValuesOf(metric, label),
    };
}
