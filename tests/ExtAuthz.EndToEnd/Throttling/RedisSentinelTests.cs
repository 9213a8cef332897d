namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>A real Sentinel that watches a primary with two replicas.</summary>
[Slow]
public sealed class RedisSentinelTests : RedisTest
{
    private const string Options = ",serviceName=counts" + LongTimeout;

    [Fact]
    public async Task Take_AReplicaAndTheSentinelFail_KeepsSharing()
    {
        var deployment = await StartDeployment();
        var first = await Connect(deployment.Sentinel.Address, Options);
        var second = await Connect(deployment.Sentinel.Address, Options);
        await first.Admit(3, Daily(10));

        await deployment.Replicas[0].Kill();
        await deployment.Sentinel.WaitForOutput("disconnected", "SENTINEL", "REPLICAS", "counts");
        await deployment.Sentinel.Kill();

        Assert.Equal(7, await second.Admit(10, Daily(10)));
        Assert.Equal(0, await first.Admit(10, Daily(10)));
        Assert.Empty(first.Outages.Concat(second.Outages));
    }

    [Fact]
    public async Task Take_ThePrimaryFails_FollowsTheFailoverAndKeepsTheCount()
    {
        var deployment = await StartDeployment();
        var first = await Connect(deployment.Sentinel.Address, Options);
        var second = await Connect(deployment.Sentinel.Address, Options);
        await first.Admit(3, Daily(10));

        await deployment.Primary.Kill();
        await Task.WhenAll(first.WaitUntilDown(), second.WaitUntilDown());
        await first.Admit(2, Daily(10));
        await deployment.Sentinel.Run("SENTINEL", "SET", "counts", "down-after-milliseconds", "1000");
        await Task.WhenAll(first.WaitUntilUp(), second.WaitUntilUp());

        Assert.Equal(5, await second.Admit(10, Daily(10)));
    }

    // The Sentinel's own timeout is long, so that only the test starts a failover.
    private async Task<Deployment> StartDeployment()
    {
        var primary = await StartServer(settings: _ => "repl-diskless-sync-delay 0");
        List<RedisServer> replicas = [];
        for (var index = 0; index < 2; index++)
        {
            var replica = await StartServer(settings: _ => $"replicaof 127.0.0.1 {primary.Port}");
            await replica.WaitForOutput("master_link_status:up", "INFO", "replication");
            replicas.Add(replica);
        }

        var sentinel = await StartServer("redis-sentinel", _ => $"""
            sentinel monitor counts 127.0.0.1 {primary.Port} 1
            sentinel down-after-milliseconds counts 120000
            sentinel failover-timeout counts 5000
            """);
        await sentinel.WaitForOutput("slaves=2", "INFO", "sentinel");
        return new Deployment(sentinel, primary, replicas);
    }

    private sealed record Deployment(RedisServer Sentinel, RedisServer Primary, List<RedisServer> Replicas);
}
