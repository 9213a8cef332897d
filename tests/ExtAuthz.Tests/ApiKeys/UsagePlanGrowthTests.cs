namespace ExtAuthz.Tests.ApiKeys;

/// <summary>The cost of a config must be the sum of its parts, not their product. Allocated bytes stand for the cost.</summary>
public sealed class UsagePlanGrowthTests
{
    [Fact]
    public void LoadAndReload_KeysAndAPlansRouteThrottles_CostTheirSum() => AssertLinear(size => $"""
        usagePlans:
          basic:
            routeThrottles:
        {Lines(size, "      GET /#: {rate: 1}")}
        apiKeys:
        {Lines(size * 10, "  key#: {value: secret-#, usagePlan: basic}")}
        routes:
        {Lines(size, "  GET /#: {authorizer: none, apiKeyRequired: true}")}
        """);

    [Fact]
    public void LoadAndReload_ThrottledStagesAndRoutes_CostTheirSum() => AssertLinear(size => $"""
        stages:
        {Lines(size, "  stage#: {throttle: {rate: 1}}")}
        routes:
        {Lines(size * 5, "  GET /#: {authorizer: none}")}
        """);

    [Fact]
    public void LoadAndReload_StagesAndPlans_CostTheirSum() => AssertLinear(size => $"""
        stages:
        {Lines(size, "  stage#: {}")}
        usagePlans:
        {Lines(size * 10, "  plan#: {stages: stage0}")}
        routes:
        {Lines(1, "  GET /#: {authorizer: none}")}
        """);

    private static void AssertLinear(Func<int, string> configOfSize)
    {
        // The first run also pays for static data.
        BytesToLoadAndReload(configOfSize(10));

        var growth = BytesToLoadAndReload(configOfSize(100)) / BytesToLoadAndReload(configOfSize(10));

        Assert.InRange(growth, 1, 12);
    }

    private static double BytesToLoadAndReload(string config)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        using var api = new TestApi(config);
        api.Reload(config);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static string Lines(int count, string line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(index => line.Replace("#", $"{index}")));
}
