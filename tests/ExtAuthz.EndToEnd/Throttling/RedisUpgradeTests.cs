using System.Globalization;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>
/// Shares a Redis with release 0.1.0, by replaying the script calls that its binary sent for four requests.
/// Its config has a quota of 10 and a burst of 6.
/// </summary>
public sealed class RedisUpgradeTests : RedisTest
{
    private static readonly JsonNode Recording = JsonNode.Parse(Repository.Read("tests/releases/0.1.0/redis.json"))!;

    private static readonly string[][] OldCalls =
        [.. Recording["calls"]!.AsArray().Select(call => call!.AsArray().Select(argument => (string)argument!).ToArray())];

    public RedisUpgradeTests()
    {
        // A call has the number of keys, three keys, and then the time.
        var recordedAt = long.Parse(OldCalls[^1][4], CultureInfo.InvariantCulture);
        Clock.SetUtcNow(DateTimeOffset.FromUnixTimeMilliseconds(recordedAt));
    }

    [Fact]
    public async Task Decide_TheSameConfigAfterAnUpgrade_ContinuesTheOldBucket()
    {
        var redis = await StartServer();
        await AdmitOnOldReplica(redis, OldCalls);
        var replica = await Connect(redis.Address);
        using var builder = new GatewayBuilder(Clock, NullLogger.Instance, new LocalCounters(Clock), replica.Counters);
        var gateway = builder.Build(ConfigLoader.Parse((string)Recording["config"]!, "extauthz.yaml").Complete!);
        var request = Core.Requests.Request.Describe("GET", "/books", [("x-api-key", "partner-key-0123456789")]);

        Assert.Equal(Reason.Allowed, (await gateway.DecideAsync(request)).Reason);
        Assert.Equal(Reason.Allowed, (await gateway.DecideAsync(request)).Reason);
        Assert.Equal(Reason.Throttled, (await gateway.DecideAsync(request)).Reason);
        Assert.Equal(4, await replica.Admit(10, Monthly(10)));
    }

    [Theory]
    [InlineData(10, 6)]
    [InlineData(5, 1)]
    [InlineData(15, 11)]
    public async Task Take_AfterAnUpgrade_ContinuesTheOldCountWhateverTheLimitIsNow(int limit, int expected)
    {
        var redis = await StartServer();
        await AdmitOnOldReplica(redis, OldCalls);

        var replica = await Connect(redis.Address);

        Assert.Equal(expected, await replica.Admit(20, Monthly(limit)));
    }

    [Fact]
    public async Task Take_TheOldReleaseCountedUnderTwoLimits_AddsBothCounts()
    {
        var redis = await StartServer();
        await AdmitOnOldReplica(redis, OldCalls);
        var underAnotherLimit = OldCalls[0].Select(argument => argument.Replace(":quota:10:", ":quota:7:")).ToArray();
        await AdmitOnOldReplica(redis, underAnotherLimit);

        var replica = await Connect(redis.Address);

        Assert.Equal(5, await replica.Admit(20, Monthly(10)));
    }

    [Theory]
    [InlineData(10, 0)]
    [InlineData(12, 2)]
    public async Task Take_DuringARollingUpgrade_OldAndNewReplicasSeeEachOthersRequests(int newLimit, int leftAtTheEnd)
    {
        var redis = await StartServer();
        Assert.Equal(2, await AdmitOnOldReplica(redis, OldCalls[..2]));
        var replica = await Connect(redis.Address);

        Assert.Equal(3, await replica.Admit(3, Monthly(newLimit)));
        Assert.Equal(1, await AdmitOnOldReplica(redis, OldCalls[2]));
        Assert.Equal(3, await replica.Admit(3, Monthly(newLimit)));
        Assert.Equal(1, await AdmitOnOldReplica(redis, OldCalls[3], OldCalls[3]));
        Assert.Equal(leftAtTheEnd, await replica.Admit(5, Monthly(newLimit)));
    }

    [Fact]
    public async Task Take_AnOldReplicaWithAnotherLimitStartsCountingLater_IsFoundByALaterScan()
    {
        var redis = await StartServer();
        var replica = await Connect(redis.Address);
        await replica.Admit(1, Monthly(5));

        await AdmitOnOldReplica(redis, OldCalls);

        // A limit of 0 merges the counts without adding to them.
        await Wait.Until(async () => await replica.Admit(1, Monthly(0)) == 0 && await redis.Run("GET", OldCalls[0][3]) == "5", "the scan");
        Assert.Equal(0, await replica.Admit(1, Monthly(5)));
    }

    [Fact]
    public async Task Take_AnOldReplicaRestoresALostCountFirst_DoesNotCountItTwice()
    {
        var redis = await StartServer();
        using var proxy = new RedisProxy(redis.Port);
        await AdmitOnOldReplica(redis, OldCalls[..3]);
        var replica = await Connect(proxy.Address);
        await replica.Admit(1, Monthly(3));
        proxy.FakeAnswer = "-LOADING\r\n";
        await replica.WaitUntilDown();

        await redis.Run("FLUSHALL");
        await AdmitOnOldReplica(redis, OldCalls[3]);
        proxy.FakeAnswer = null;
        await replica.WaitUntilUp();

        Assert.Equal(6, await replica.Admit(10, Monthly(10)));
    }

    [Fact]
    public async Task Take_AUserWithOnlyTheDocumentedCommands_ContinuesTheOldCount()
    {
        const string Commands = "+@connection +info +eval +exists +get +set +hget +hmget +hset +pexpire +scan";
        var redis = await StartServer(settings: _ => $"user app on >hunter2 ~{{extauthz}}:* {Commands}");
        await AdmitOnOldReplica(redis, OldCalls);

        var replica = await Connect($"{redis.Address},user=app,password=hunter2");

        Assert.Equal(11, await replica.Admit(20, Monthly(15)));
    }

    [Fact]
    public async Task Take_RedisForbidsScan_WarnsAndContinuesTheCountOfTheSameLimit()
    {
        var redis = await StartServer(settings: _ => "user default on nopass ~* &* +@all -scan -keys");
        await AdmitOnOldReplica(redis, OldCalls);

        var replica = await Connect(redis.Address);

        Assert.Equal(6, await replica.Admit(20, Monthly(10)));
        await Wait.Until(() => replica.Logged("redis_scan_failed").Count == 1, "the warning");
    }

    private static QuotaLimit Monthly(long limit) => new("extauthz/key/partner", new Quota(limit, QuotaPeriod.Month));

    private static async Task<int> AdmitOnOldReplica(RedisServer redis, params string[][] calls)
    {
        var admitted = 0;
        foreach (var call in calls)
        {
            var answer = await redis.Run(["EVAL", (string)Recording["script"]!, .. call]);
            if (answer.StartsWith("-1", StringComparison.Ordinal))
            {
                admitted++;
            }
        }

        return admitted;
    }
}
