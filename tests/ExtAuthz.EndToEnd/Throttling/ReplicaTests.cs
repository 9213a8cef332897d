using System.Text.RegularExpressions;
using StackExchange.Redis;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>Three services on one real Redis.</summary>
[Collection<WithRedis>]
public sealed class ReplicaTests : IAsyncLifetime
{
    private const int Rounds = 30;

    // For exact counts on a busy machine, where Redis waits its turn for the processor.
    private const string Patient = ",maxSilence=10000";

    private readonly List<Service> _replicas = [];
    private RedisServer? _redis;
    private int _round;

    // Each round has keys and a route of its own, so that it starts with nothing spent.
    private static string Config => $$$"""
        usagePlans:
          large: {quota: {limit: 1000, period: month}}
          small: {quota: {limit: 10, period: month}, throttle: {rate: 1000, burst: 1000}}
        apiKeys:
        {{{EachRound("  large-#: {value: large-key-0123456789-#, usagePlan: large}")}}}
        {{{EachRound("  small-#: {value: small-key-0123456789-#, usagePlan: small}")}}}
        defaults: {authorizer: none}
        routes:
          GET /books: {apiKeyRequired: true, throttle: {rate: 10000, burst: 10000}}
          GET /open:
        {{{EachRound("  GET /slow/#: {throttle: {rate: 0.0001, burst: 7}}")}}}
        {{{EachRound("  GET /slow-with-key/#: {throttle: {rate: 0.0001, burst: 7}, apiKeyRequired: true}")}}}
        """;

    private RedisServer Redis => _redis!;

    public async ValueTask InitializeAsync() => _redis = await RedisServer.Start();

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_replicas.Select(replica => replica.DisposeAsync().AsTask()));
        await (_redis?.DisposeAsync() ?? default);
    }

    [Fact]
    [Slow]
    public async Task Check_ThreeThousandAtOnce_AdmitsExactlyTheQuota()
    {
        await AddReplicas(3, Patient);

        var answers = await WhileShared(() => Spread(WithKey("/books", "large"), 3_000));

        Assert.Equal(1_000, answers.Count(answer => answer.Allowed));
        Assert.Equal(2_000, answers.Count(answer => answer.Outcome == (429, "quota_exceeded")));
    }

    [Fact]
    public async Task Check_RouteThrottlePlanAndQuota_AreSharedInOneRoundTripUnderTheDocumentedKeys()
    {
        await AddReplicas(3, Patient);
        await using var admin = await ConnectionMultiplexer.ConnectAsync($"{Redis.Address},allowAdmin=true");
        var server = admin.GetServers()[0];

        var (plain, keyed, open, commands) = await WhileShared(async () =>
        {
            await server.FlushDatabaseAsync();
            await server.ExecuteAsync("CONFIG", "RESETSTAT");
            return (
                await Admitted(Request.Get($"/slow/{_round}"), 12),
                await Admitted(WithKey($"/slow-with-key/{_round}", "small"), 12),
                await Admitted(Request.Get("/open"), 12),
                await server.InfoRawAsync("commandstats"));
        });

        Assert.Equal((7, 7, 12), (plain, keyed, open));
        Assert.Contains("cmdstat_eval:calls=24,", commands);
        Assert.Equal(
            [
                $"{{extauthz}}:v1:quota:10:month:extauthz/key/small-{_round}:YYYYMM01",
                $"{{extauthz}}:v1:throttle:0.0001:7:extauthz/route/$default/GET /slow-with-key/{_round}",
                $"{{extauthz}}:v1:throttle:0.0001:7:extauthz/route/$default/GET /slow/{_round}",
                $"{{extauthz}}:v1:throttle:1000:1000:extauthz/key/small-{_round}",
            ],
            server.Keys().Select(key => Regex.Replace(key!, @"\d{6}01$", "YYYYMM01")).Order(StringComparer.Ordinal));
    }

    [Theory]
    [Slow]
    [InlineData("killed")]
    [InlineData("paused")]
    public async Task Check_RedisFails_EachReplicaCountsAloneAndSaysSoUntilSharingResumes(string fault)
    {
        await AddReplicas(3);

        // Each replica in turn learns that the quota is spent, and must not grant it again.
        await WhileShared(async () => await Admitted(WithKey("/books", "small"), 10) + await Admitted(WithKey("/books", "small"), 3));
        var spent = WithKey("/books", "small");
        _round++;

        await (fault == "killed" ? Redis.Kill() : Redis.Pause());

        Assert.Equal((0, 30), (await Admitted(spent, 6), await Admitted(WithKey("/books", "small"), 60)));
        foreach (var replica in _replicas)
        {
            await replica.WaitForEvent("redis_down");
            var metrics = await replica.ReadMetrics();
            Assert.Contains("\nextauthz_redis_up", metrics.Text);
            Assert.Equal(0, metrics.Sum("extauthz_redis_up"));
            Assert.InRange(metrics.Sum("extauthz_redis_fallbacks_total"), 22, double.MaxValue);
        }

        // A replica that starts during the outage becomes ready all the same.
        await AddReplicas(1);
        await (fault == "killed" ? Redis.Restart() : Redis.Resume());

        Assert.Equal(10, await WhileShared(() => Admitted(WithKey("/books", "small"), 60)));
        await _replicas[0].WaitForEvent("redis_up", 2);
    }

    [Fact]
    [Slow]
    public async Task Check_RedisKilledUnderLoad_AnswersEveryRequest()
    {
        await AddReplicas(3);
        await Wait.Until(async () => await Total("extauthz_redis_up") == 3, "all replicas to share");
        var request = WithKey("/books", "large");
        var checks = Enumerable.Range(0, 3_000).Select(index => _replicas[index % 3].Check(request)).ToList();
        await checks[100];

        await Redis.Kill();

        var answers = await Task.WhenAll(checks);
        Assert.All(answers, answer => Assert.True(answer.Allowed || answer.Reason == "quota_exceeded", answer.ToString()));
        Assert.InRange(answers.Count(answer => answer.Allowed), 1_000, 3_000);
    }

    private static string EachRound(string line) =>
        string.Join('\n', Enumerable.Range(0, Rounds).Select(round => line.Replace("#", $"{round}")));

    private async Task AddReplicas(int count, string redisOptions = "")
    {
        var options = new ServiceOptions { Arguments = ["--redis", Redis.Address + redisOptions], Observed = false };
        for (var index = 0; index < count; index++)
        {
            _replicas.Add(await Service.Start(Config, options));
        }
    }

    private Request WithKey(string path, string plan) => Request.Get(path).Header("x-api-key", $"{plan}-key-0123456789-{_round}");

    private Task<Answer[]> Spread(Request request, int count) =>
        Task.WhenAll(Enumerable.Range(0, count).Select(index => _replicas[index % _replicas.Count].Check(request)));

    private async Task<int> Admitted(Request request, int count) => (await Spread(request, count)).Count(answer => answer.Allowed);

    private async Task<double> Total(string metric) =>
        (await Task.WhenAll(_replicas.Select(replica => replica.ReadMetrics()))).Sum(metrics => metrics.Sum(metric));

    /// <summary>
    /// A busy machine can keep Redis off the processor for 50 ms, and replicas then rightly count alone.
    /// So a round counts only if no replica reports a fallback. Its result plays no part in that.
    /// </summary>
    private async Task<T> WhileShared<T>(Func<Task<T>> round)
    {
        while (++_round < Rounds)
        {
            await Wait.Until(async () => await Total("extauthz_redis_up") == _replicas.Count, "all replicas to share");
            var before = await Total("extauthz_redis_fallbacks_total");
            var result = await round();
            if (await Total("extauthz_redis_fallbacks_total") == before)
            {
                return result;
            }

            TestContext.Current.TestOutputHelper?.WriteLine($"A replica counted alone in round {_round}.");
        }

        throw new TimeoutException("In every round a replica counted alone.");
    }
}
