using System.Globalization;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>Counting through a Redis that works.</summary>
public sealed class RedisCountersTests : RedisTest
{
    [Theory]
    [InlineData("redis-server")]
    [InlineData("valkey-server")]
    public async Task Take_RandomLimitsOnTwoReplicas_DecidesAsOneProcessWould(string program)
    {
        ThrottleLimit[] throttles = [new("a", new(0.5, 3)), new("b", new(10, 1)), new("c", new(0, 9))];
        QuotaLimit?[] quotas =
        [
            null, Daily(5), Daily(8), new("partner", new(10, QuotaPeriod.Week)), new("other", new(30, QuotaPeriod.Month)),
            Daily(1_000_000_000_000, "huge"),
        ];
        var redis = await StartServer(program);
        Replica[] replicas = [await Connect(redis.Address), await Connect(redis.Address)];
        var oneProcess = new LocalCounters(Clock);
        var random = new Random(1);

        for (var step = 0; step < 1_000; step++)
        {
            var isLongPause = random.Next(100) == 0;
            Clock.Advance(TimeSpan.FromMilliseconds(isLongPause ? random.Next(400_000_000) : 50 * random.Next(4)));
            ThrottleLimit[] some = [.. throttles.Where(_ => random.Next(4) == 0)];
            var quota = quotas[random.Next(quotas.Length)];
            Assert.Equal(oneProcess.Take(some, quota), await replicas[random.Next(2)].Counters.TakeAsync(some, quota));
        }

        Assert.Equal(0, replicas.Sum(replica => replica.Counters.Fallbacks));
    }

    [Fact]
    public async Task Take_SeveralLimits_IsOneScriptCallThatWritesTheDocumentedKeys()
    {
        var redis = await StartServer();
        var replica = await Connect(redis.Address);
        await redis.Run("CONFIG", "RESETSTAT");

        await replica.Admit(1, Daily(5), new ThrottleLimit("route", new Throttle(0.5, 3)));

        Assert.Contains("cmdstat_eval:calls=1,", await redis.Run("INFO", "commandstats"));
        Assert.Equal("1", await redis.Run("HGET", "{extauthz}:v2:quota:day:partner:20240214", "count"));
        Assert.Equal("2", await redis.Run("HGET", "{extauthz}:v1:throttle:0.5:3:route", "tokens"));
        var secondsLeft = await redis.Run("TTL", "{extauthz}:v2:quota:day:partner:20240214");
        Assert.InRange(double.Parse(secondsLeft, CultureInfo.InvariantCulture) / 3600, 11.9, 12.1);

        var keys = Regex.Replace(await redis.Run("KEYS", "*"), "[0-9a-f]{16}", "ID").Split('\n').Order(StringComparer.Ordinal);
        Assert.Equal(
            [
                "{extauthz}:v1:quota:5:day:partner:20240214", "{extauthz}:v1:throttle:0.5:3:route",
                "{extauthz}:v1:throttle:1000000:1000000:probe", "{extauthz}:v2:quota:day:partner:20240214",
                "{extauthz}:v2:replica:ID", "{extauthz}:v2:replica:ID:day:partner:20240214",
            ],
            keys);
        Assert.Contains("keys=6,expires=6,", await redis.Run("INFO", "keyspace"));
    }

    [Fact]
    public async Task Take_LimitLoweredRestoredAndRaised_KeepsTheCountOnANewReplicaToo()
    {
        var redis = await StartServer();
        var replica = await Connect(redis.Address);

        Assert.Equal(10, await replica.Admit(20, Daily(10)));
        Assert.Equal(0, await replica.Admit(20, Daily(5)));
        Assert.Equal(0, await replica.Admit(20, Daily(10)));

        var later = await Connect(redis.Address);
        Assert.Equal(2, await later.Admit(20, Daily(12)));
    }

    [Fact]
    public async Task Take_ManyAtOnceOnTwoReplicas_AdmitsExactlyTheQuota()
    {
        var redis = await StartServer();
        Replica[] replicas = [await Connect(redis.Address), await Connect(redis.Address)];

        var admitted = await Task.WhenAll(Enumerable.Range(0, 100).Select(index => replicas[index % 2].Admit(20, Daily(1_500))));

        Assert.Equal(1_500, admitted.Sum());
        Assert.Equal("1500", await redis.Run("HGET", "{extauthz}:v2:quota:day:partner:20240214", "count"));
    }

    [Fact]
    public async Task Connect_RedisWantsAPassword_SharesOnlyWithTheRightOneAndLogsNeither()
    {
        var redis = await StartServer(settings: _ => "requirepass hunter2");

        var wrong = StartReplica($"{redis.Address},password=hunter3");
        await wrong.WaitUntilDown();
        await Connect($"{redis.Address},password=hunter2");

        Assert.Equal(5, await wrong.Admit(6, Daily(5)));
        Assert.Contains("password", wrong.Outages[0]);
        Assert.DoesNotContain("hunter", wrong.Outages[0]);
    }
}
