namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>Replicas restore a count that Redis has lost, without waiting for that key's next request.</summary>
public sealed class RedisDataLossTests : RedisTest
{
    private const string CountKey = "{extauthz}:v2:quota:day:partner:20240214";

    [Theory]
    [Slow]
    [InlineData(0, 0)]
    [InlineData(20, 0)]
    [InlineData(20, 25)]
    public async Task Take_RedisReturnsEmptyAfterOneReplicaCountedAlone_AdmitsExactlyTheQuota(int firstBefore, int secondBefore)
    {
        var redis = await StartServer();
        var first = await Connect(redis.Address);
        var second = await Connect(redis.Address);
        var admitted = await first.Admit(firstBefore, Daily(100)) + await second.Admit(secondBefore, Daily(100));

        await redis.Kill();
        await Task.WhenAll(first.WaitUntilDown(), second.WaitUntilDown());
        admitted += await first.Admit(30, Daily(100));
        await redis.Restart();
        await Task.WhenAll(first.WaitUntilUp(), second.WaitUntilUp());
        admitted += await second.Admit(100, Daily(100)) + await first.Admit(100, Daily(100));

        Assert.Equal(100, admitted);
    }

    [Fact]
    public async Task Take_TheReplicaWithTheOlderViewRestoresFirst_LosesNothing()
    {
        var redis = await StartServer();
        using var proxy = new RedisProxy(redis.Port);
        var early = await Connect(redis.Address);
        var late = await Connect(proxy.Address);
        await early.Admit(20, Daily(100));
        await late.Admit(25, Daily(100));
        proxy.FakeAnswer = "-LOADING\r\n";
        await late.WaitUntilDown();
        await late.Admit(5, Daily(100));

        await redis.Run("FLUSHALL");
        await early.Admit(10, Daily(100));
        proxy.FakeAnswer = null;
        await late.WaitUntilUp();

        Assert.Equal(40, await early.Admit(100, Daily(100)));
    }

    [Fact]
    public async Task Heartbeat_RedisFlushedWhileIdle_RestoresEveryCount()
    {
        var redis = await StartServer();
        var replica = await Connect(redis.Address);
        await Task.WhenAll(Enumerable.Range(0, 250).Select(index => replica.Admit(1, Daily(1, $"key-{index}"))));
        await replica.Admit(7, Daily(10));

        await redis.Run("FLUSHALL");

        await redis.WaitForOutput("7", "HGET", CountKey, "count");
        await Wait.Until(async () => (await redis.Run("KEYS", "*:v2:quota:*")).Split('\n').Length == 251, "every count to be restored");
        Assert.Empty(replica.Outages);
    }

    [Fact]
    public async Task Take_RedisFellBackToAnOlderCount_RaisesItAgain()
    {
        var redis = await StartServer();
        var replica = await Connect(redis.Address);
        await replica.Admit(7, Daily(10));

        await redis.Run("HSET", CountKey, "count", "4");

        Assert.Equal(3, await replica.Admit(10, Daily(10)));
    }
}
