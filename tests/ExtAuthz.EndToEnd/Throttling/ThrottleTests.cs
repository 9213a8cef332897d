namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>Each test has routes of its own. At 0.0001 a second, a bucket gains no token during a run.</summary>
public sealed class ThrottleFixture : ServiceFixture
{
    internal override string Config => $$$"""
        stages:
          prod:
            throttle: {rate: 0.0001, burst: 2}
            routeThrottles:
              GET /both: {rate: 0.0001, burst: 4}
          dev: {}
        authorizers:
          custom: {type: lambda, url: "{{{Stub.Url}}}", simpleResponses: true}
        defaults: {authorizer: none}
        routes:
          GET /a/{id}:
          GET /b:
          GET /own: {throttle: {rate: 0.0001, burst: 3}}
          GET /both: {throttle: {rate: 0.0001, burst: 1}}
          GET /guarded: {authorizer: custom}
          GET /refilled: {throttle: {rate: 2, burst: 1}}
          GET /closed: {throttle: {rate: 0, burst: 5}}
        """;
}

public sealed class ThrottleTests(ThrottleFixture fixture) : IClassFixture<ThrottleFixture>
{
    private Service Service => fixture.Service;

    [Fact]
    public async Task Check_StageThrottle_IsOneBucketPerRouteForAllCallers()
    {
        Assert.Equal(2, await Admitted(Service, "GET /prod/a/1"));

        var other = await Service.Check(Request.Get("/prod/a/2").From("192.0.2.1"));

        Assert.Equal((429, "throttled", """{"message":"Too Many Requests"}"""), (other.Status, other.Reason, other.Body));
        Assert.Equal(2, await Admitted(Service, "GET /prod/b"));
        Assert.Equal(20, await Admitted(Service, "GET /dev/b"));
    }

    [Theory]
    [InlineData("GET /prod/own", 3)]
    [InlineData("GET /dev/own", 3)]
    [InlineData("GET /prod/both", 4)]
    [InlineData("GET /dev/both", 1)]
    [InlineData("GET /dev/closed", 0)]
    public async Task Check_SeveralThrottles_TakesTheMostSpecificInEachStage(string line, int burst) =>
        Assert.Equal(burst, await Admitted(Service, line));

    [Fact]
    public async Task Check_Throttled_DoesNotReachTheAuthorizer()
    {
        fixture.Stub.Reply(new { isAuthorized = false });

        var answers = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => Service.Check("GET /prod/guarded")));

        Assert.Equal((8, 2), (answers.Count(answer => answer.Status == 429), fixture.Stub.Requests.Count));
    }

    [Fact]
    public async Task Check_EmptyBucket_FillsAgain()
    {
        await Wait.Until(async () => await Admitted(Service, "GET /dev/refilled") < 20, "the bucket to empty");
        await Wait.Until(async () => (await Service.Check("GET /dev/refilled")).Allowed, "the bucket to gain a token");
    }

    [Fact]
    [Slow]
    public async Task ThrottlesExample_Reload_KeepsABucketUnlessItsSettingsChange()
    {
        var config = ExampleConfig.Read("throttles.yaml");
        await using var service = await Service.Start(config);
        Assert.Equal((20, 2), (await Admitted(service, "GET /search"), await Admitted(service, "POST /exports")));

        service.Rewrite(config + "  GET /new:\n");
        await service.WaitForEvent("reloaded");
        Assert.Equal((20, 0), (await Admitted(service, "GET /new"), await Admitted(service, "POST /exports")));

        service.Rewrite(config.Replace("burst: 2}", "burst: 3}"));
        await service.WaitForEvent("reloaded", 2);
        Assert.Equal(3, await Admitted(service, "POST /exports"));
    }

    private static async Task<int> Admitted(Service service, string line)
    {
        var answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => service.Check(line)));
        Assert.All(answers.Where(answer => !answer.Allowed), answer => Assert.Equal((429, "throttled"), answer.Outcome));
        return answers.Count(answer => answer.Allowed);
    }
}
