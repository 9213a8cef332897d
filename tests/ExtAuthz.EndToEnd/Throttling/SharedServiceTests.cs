using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>Several real services on one real Redis.</summary>
public sealed class SharedServiceTests : IAsyncLifetime
{
    private const string Config = """
        usagePlans:
          large: {quota: {limit: 1000, period: month}}
          small: {quota: {limit: 10, period: month}, throttle: {rate: 0.0001, burst: 1000}}
        apiKeys:
          large: {value: large-key-0123456789, usagePlan: large}
          small: {value: small-key-0123456789, usagePlan: small}
          second: {value: second-key-0123456789, usagePlan: small}
          third: {value: third-key-0123456789, usagePlan: small}
        defaults: {authorizer: none}
        routes:
          GET /books: {apiKeyRequired: true, throttle: {rate: 10000, burst: 10000}}
          GET /open:
          GET /slow: {throttle: {rate: 0.0001, burst: 7}}
          GET /slow-with-key: {throttle: {rate: 0.0001, burst: 7}, apiKeyRequired: true}
        """;

    private readonly List<Service> _services = [];
    private RedisServer? _redis;

    private RedisServer Redis => _redis!;

    public async ValueTask InitializeAsync() => _redis = await RedisServer.Start();

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_services.Select(service => service.DisposeAsync().AsTask()));
        await (_redis?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    [Fact]
    [Slow]
    public async Task Check_ThreeThousandAtOnce_AdmitsExactlyTheQuota()
    {
        await StartServices(3);
        await WaitUntilAllShare();

        var answers = await CheckAtOnce(WithKey("/books", "large"), 3_000);

        Assert.Equal(1_000, answers.Count(answer => answer.Allowed));
        Assert.Equal(2_000, answers.Count(answer => answer.Outcome == (429, "quota_exceeded")));
    }

    [Fact]
    public async Task Check_RouteThrottlePlanAndQuota_AreSharedInOneRoundTripUnderTheDocumentedNames()
    {
        await StartServices(2);
        await WaitUntilAllShare();
        await Redis.Run("CONFIG", "RESETSTAT");

        Assert.Equal(7, await Admitted(Request.Get("/slow"), 12));
        Assert.Equal(7, await Admitted(WithKey("/slow-with-key", "small"), 12));
        Assert.Equal(12, await Admitted(Request.Get("/open"), 12));

        Assert.Contains("cmdstat_eval:calls=24,", await Redis.Run("INFO", "commandstats"));
        var keys = Regex.Replace(await Redis.Run("KEYS", "{extauthz}:v1:*extauthz/*"), @"\d{6}01", "YYYYMM01").Split('\n');
        Assert.Equal(
            [
                "{extauthz}:v1:quota:10:month:extauthz/key/small:YYYYMM01",
                "{extauthz}:v1:throttle:0.0001:1000:extauthz/key/small",
                "{extauthz}:v1:throttle:0.0001:7:extauthz/route/$default/GET /slow",
                "{extauthz}:v1:throttle:0.0001:7:extauthz/route/$default/GET /slow-with-key",
            ],
            keys.Order(StringComparer.Ordinal));
    }

    [Theory]
    [Slow]
    [InlineData("killed")]
    [InlineData("paused")]
    public async Task Check_RedisFails_EachServiceCountsAloneAndSaysSoUntilSharingResumes(string fault)
    {
        await StartServices(3);
        await WaitUntilAllShare();

        // The second batch tells each service that the quota is spent.
        var spent = WithKey("/books", "small");
        await CheckAtOnce(spent, 10);
        await CheckAtOnce(spent, 3);

        await (fault == "killed" ? Redis.Kill() : Redis.Pause());

        Assert.Equal(0, await Admitted(spent, 6));
        Assert.Equal(30, await Admitted(WithKey("/books", "second"), 60));
        foreach (var service in _services)
        {
            await service.WaitForEvent("redis_down");
            var metrics = await service.ReadMetrics();
            Assert.Contains("\nextauthz_redis_up", metrics.Text);
            Assert.Equal(0, metrics.Sum("extauthz_redis_up"));
            Assert.Equal(22, metrics.Sum("extauthz_redis_fallbacks_total"));
        }

        // A service that starts during the outage still becomes ready.
        await StartServices(1);
        await (fault == "killed" ? Redis.Restart() : Redis.Resume());
        await WaitUntilAllShare();

        Assert.Equal(0, await Admitted(WithKey("/books", "second"), 8));
        Assert.Equal(10, await Admitted(WithKey("/books", "third"), 60));
        await _services[0].WaitForEvent("redis_up", 2);
    }

    [Fact]
    [Slow]
    public async Task Check_RedisKilledUnderLoad_AnswersEveryRequest()
    {
        await StartServices(3);
        await WaitUntilAllShare();
        var checks = StartChecks(WithKey("/books", "large"), 3_000);
        await checks[100];

        await Redis.Kill();

        var answers = await Task.WhenAll(checks);
        Assert.All(answers, answer => Assert.True(answer.Allowed || answer.Reason == "quota_exceeded", answer.ToString()));
        Assert.InRange(answers.Count(answer => answer.Allowed), 1_000, 3_000);
    }

    private static Request WithKey(string path, string name) => Request.Get(path).Header("x-api-key", $"{name}-key-0123456789");

    private async Task StartServices(int count)
    {
        var options = new ServiceOptions { Arguments = ["--redis", Redis.Address + RedisTest.LongTimeout], Observed = false };
        for (var index = 0; index < count; index++)
        {
            _services.Add(await Service.Start(Config, options));
        }
    }

    private async Task WaitUntilAllShare()
    {
        foreach (var service in _services)
        {
            await Wait.Until(async () => (await service.ReadMetrics()).Sum("extauthz_redis_up") == 1, "a service to share its counts");
        }
    }

    private List<Task<Answer>> StartChecks(Request request, int count) =>
        [.. Enumerable.Range(0, count).Select(index => _services[index % _services.Count].Check(request))];

    private Task<Answer[]> CheckAtOnce(Request request, int count) => Task.WhenAll(StartChecks(request, count));

    private async Task<int> Admitted(Request request, int count) => (await CheckAtOnce(request, count)).Count(answer => answer.Allowed);
}
