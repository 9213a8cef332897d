using ExtAuthz.Core.Requests;

namespace ExtAuthz.Tests.ApiKeys;

public sealed class UsagePlanTests
{
    private const string Key = "x-api-key: partner-secret";
    private const string TenADay = "quota: {limit: 10, period: day}";

    [Theory]
    [InlineData("limit: 10", "limit: 5")]
    [InlineData("period: day", "period: month")]
    [InlineData(TenADay, "")]
    [InlineData("usagePlan: basic", "usagePlan: other")]
    [InlineData("usagePlan: basic", "usagePlan: basic, enabled: false")]
    [InlineData("partner: {", "renamed: {")]
    public void Quota_ASettingIsChangedAndRestored_StaysSpent(string before, string after)
    {
        var config = Config(TenADay);
        using var api = new TestApi(config);
        Assert.Equal(10, Admitted(api, "/books"));

        api.Reload(config.Replace(before, after));
        Admitted(api, "/books");
        api.Reload(config);

        Assert.Equal(0, Admitted(api, "/books"));
    }

    [Theory]
    [InlineData("limit: 10", "limit: 5", 0)]
    [InlineData("limit: 10", "limit: 13", 3)]
    [InlineData("usagePlan: basic", "usagePlan: other", 2)]
    public void Quota_TheLimitOrThePlanChanges_KeepsTheCount(string before, string after, int expected)
    {
        using var api = new TestApi(Config(TenADay));
        Admitted(api, "/books");

        api.Reload(Config(TenADay).Replace(before, after));

        Assert.Equal(expected, Admitted(api, "/books"));
    }

    [Fact]
    public void Throttle_RemovedAndRestored_StaysEmpty()
    {
        using var api = new TestApi(Config("throttle: {rate: 1, burst: 3}"));
        Assert.Equal(3, Admitted(api, "/books"));

        api.Reload(Config(""));
        api.Reload(Config("throttle: {rate: 1, burst: 3}"));

        Assert.Equal(0, Admitted(api, "/books"));
    }

    [Fact]
    public void Decide_HeadersTooLarge_SpendsNoQuotaAndNoToken()
    {
        using var api = new TestApi(Config(TenADay + ", throttle: {rate: 1, burst: 10}"));

        var exchange = api.Decide("GET /copy", Key, $"x-input: {new string('a', 61_000)}");

        Assert.Equal("headers_too_large", exchange.Verdict().Split(' ')[1]);
        Assert.Equal(10, Admitted(api, "/books"));
    }

    [Fact]
    public void Decide_TheCallerHasHungUp_SpendsNoQuota()
    {
        using var api = new TestApi(Config(TenADay));

        var exchange = api.Decide(TestApi.RequestOf("GET /books", Key) with { Caller = new CallerThatHungUp() });

        Assert.Equal("cancelled", exchange.Verdict().Split(' ')[1]);
        Assert.Equal(10, Admitted(api, "/books"));
    }

    [Theory]
    [InlineData("rest", 10, 0)]
    [InlineData("http", 20, 10)]
    public void Decide_AValidKeyOnARouteThatNeedsNone_IsMeteredOnlyOnARestApi(string apiType, int onOpenRoute, int afterwards)
    {
        using var api = new TestApi(Config(TenADay, apiType));

        Assert.Equal(onOpenRoute, Admitted(api, "/open"));
        Assert.Equal(afterwards, Admitted(api, "/books"));
        Assert.Equal("allowed", api.Decide("GET /open").Verdict());
        Assert.Equal("allowed", api.Decide("GET /open", "x-api-key: unknown").Verdict());
    }

    [Theory]
    [InlineData("rest", "/books", 2, 2, 3)]
    [InlineData("rest", "/open", 2, 2, 3)]
    [InlineData("rest", "/books", 9, 5, 0)]
    [InlineData("http", "/books", 2, 2, 3)]
    public void Decide_APlansRouteThrottle_AppliesAsWellAsThePlansOwn(string apiType, string path, int burst, int onRoute, int elsewhere)
    {
        var plan = $"throttle: {{rate: 1, burst: 5}}, routeThrottles: {{GET {path}: {{rate: 1, burst: {burst}}}}}";
        using var api = new TestApi(Config(plan, apiType));

        Assert.Equal(onRoute, Admitted(api, path));
        Assert.Equal(elsewhere, Admitted(api, "/copy"));
    }

    [Theory]
    [InlineData("http", "routeThrottles: {GET /open: {rate: 1}}", "that route takes no API key")]
    [InlineData("rest, apiKeySource: authorizer", "routeThrottles: {GET /open: {rate: 1}}", "no function supplies")]
    [InlineData("rest", "throttle: {rate: 1}, routeThrottles: {GET /books: {rate: 2}}", "the plan's own `throttle` is lower")]
    public void Load_APlansRouteThrottleNeverApplies_WarnsAtItsLine(string apiType, string plan, string cause)
    {
        var warning = Assert.Single(Configs.Load(Config(plan, apiType)).Warnings);

        Assert.Contains(cause, warning.ToString());
        Assert.Equal(3, warning.Position.Line);
    }

    [Theory]
    [InlineData("rest", "routeThrottles: {GET /open: {rate: 1}}")]
    [InlineData("http", "throttle: {rate: 2}, routeThrottles: {GET /books: {rate: 1, burst: 5}}")]
    public void Load_APlansRouteThrottleApplies_DoesNotWarn(string apiType, string plan) =>
        Assert.Empty(Configs.Load(Config(plan, apiType)).Warnings);

    private static string Config(string plan, string apiType = "http") => $$$"""
        api: {type: {{{apiType}}}}
        usagePlans:
          basic: { {{{plan}}} }
          other: {quota: {limit: 12, period: day}}
        apiKeys:
          partner: {value: partner-secret, usagePlan: basic}
        defaults: {authorizer: none, apiKeyRequired: true}
        routes:
          GET /books:
          GET /open: {apiKeyRequired: false}
          GET /copy: {headers: {x-output: $request.header.x-input}}
        """;

    private static int Admitted(TestApi api, string path) =>
        Enumerable.Range(0, 20).Count(_ => api.Decide($"GET {path}", Key).Status == 200);

    private sealed class CallerThatHungUp : ICaller
    {
        public TimeSpan TimeLeft => TimeSpan.FromSeconds(1);

        public CancellationToken HungUp { get; } = new(canceled: true);

        public string? TraceParent => null;
    }
}
