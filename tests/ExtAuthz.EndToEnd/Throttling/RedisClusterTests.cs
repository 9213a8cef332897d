namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>A real cluster of three primaries. Our slot's primary has a replica.</summary>
[Slow]
public sealed class RedisClusterTests : RedisTest
{
    [Theory]
    [InlineData("redis-server")]
    [InlineData("valkey-server")]
    public async Task Take_NodesWithoutOurSlotFail_KeepsSharing(string program)
    {
        var cluster = await StartCluster(program);
        var first = await Connect(cluster.Others[0].Address);
        var second = await Connect(cluster.Others[0].Address);
        await first.Admit(3, Daily(10));

        await cluster.OurReplica.Kill();
        await cluster.Others[0].Kill();
        await cluster.Others[1].Pause();

        // A new replica starts while they are down, from an address that lists a dead node first.
        var third = await Connect($"{cluster.Others[0].Address},{cluster.OurPrimary.Address}");
        Assert.Equal(2, await third.Admit(2, Daily(10)));
        Assert.Equal(5, await second.Admit(10, Daily(10)));
        Assert.Equal(0, await first.Admit(10, Daily(10)));
        Assert.Empty(first.Outages.Concat(second.Outages));
    }

    [Theory]
    [InlineData("killed")]
    [InlineData("paused")]
    public async Task Take_OurPrimaryFails_FollowsTheFailoverAndKeepsTheCount(string fault)
    {
        var cluster = await StartCluster("redis-server");
        var first = await Connect(cluster.OurPrimary.Address, ",maxSilence=5000");
        var second = await Connect(cluster.Others[0].Address, ",maxSilence=5000");
        await first.Admit(3, Daily(10));

        await (fault == "killed" ? cluster.OurPrimary.Kill() : cluster.OurPrimary.Pause());
        await Task.WhenAll(first.WaitUntilDown(), second.WaitUntilDown());
        await first.Admit(2, Daily(10));
        await cluster.OurReplica.Run("CLUSTER", "FAILOVER", "TAKEOVER");
        await WaitUntilSeenAs("master", cluster.OurReplica, cluster.Others);
        await Task.WhenAll(first.WaitUntilUp(), second.WaitUntilUp());

        Assert.Equal(5, await second.Admit(10, Daily(10)));
    }

    // The nodes' own timeout is long, so that only the test starts a failover.
    private async Task<Cluster> StartCluster(string program)
    {
        List<RedisServer> nodes = [];
        for (var index = 0; index < 4; index++)
        {
            nodes.Add(await StartServer(program, _ => $"""
                cluster-enabled yes
                cluster-port {Ports.Free()}
                cluster-node-timeout 120000
                cluster-require-full-coverage no
                repl-diskless-sync-delay 0
                """));
        }

        var cluster = new Cluster(nodes[0], nodes[1], [nodes[2], nodes[3]]);
        Assert.DoesNotMatch("^[01]$", await cluster.OurPrimary.Run("CLUSTER", "KEYSLOT", "{extauthz}"));
        await cluster.Others[0].Run("CLUSTER", "ADDSLOTS", "0");
        await cluster.Others[1].Run("CLUSTER", "ADDSLOTS", "1");
        await cluster.OurPrimary.Run("CLUSTER", "ADDSLOTSRANGE", "2", "16383");

        // Nodes with equal epochs raise them later, by gossip. The old primary's could then outrank that of a takeover.
        foreach (var (index, node) in nodes.Index())
        {
            await node.Run("CLUSTER", "SET-CONFIG-EPOCH", $"{index + 1}");
        }

        await Introduce(nodes);

        await cluster.OurReplica.Run("CLUSTER", "REPLICATE", await cluster.OurPrimary.Run("CLUSTER", "MYID"));
        await cluster.OurReplica.WaitForOutput("master_link_status:up", "INFO", "replication");
        await WaitUntilSeenAs("slave", cluster.OurReplica, [cluster.OurPrimary, .. cluster.Others]);
        foreach (var node in nodes)
        {
            await node.WaitForOutput("cluster_slots_ok:16384", "CLUSTER", "INFO");
            await node.WaitForOutput("cluster_state:ok", "CLUSTER", "INFO");
        }

        return cluster;
    }

    private static async Task WaitUntilSeenAs(string role, RedisServer node, RedisServer[] observers)
    {
        var id = await node.Run("CLUSTER", "MYID");
        foreach (var observer in observers)
        {
            await Wait.Until(async () => await RoleSeenBy(observer, id) == role, $"the cluster to see a node as {role}");
        }
    }

    // A line of CLUSTER NODES starts with a node's id, its address and its flags.
    private static async Task<string?> RoleSeenBy(RedisServer observer, string id)
    {
        var lines = (await observer.Run("CLUSTER", "NODES")).Split('\n');
        return lines.FirstOrDefault(line => line.StartsWith(id, StringComparison.Ordinal))?.Split(' ')[2];
    }

    private static async Task Introduce(List<RedisServer> nodes)
    {
        foreach (var node in nodes)
        {
            var busPort = (await node.Run("CONFIG", "GET", "cluster-port")).Split('\n')[1];
            foreach (var other in nodes.Where(other => other != node))
            {
                await other.Run("CLUSTER", "MEET", "127.0.0.1", $"{node.Port}", busPort);
            }
        }

        await nodes[1].WaitForOutput(await nodes[0].Run("CLUSTER", "MYID"), "CLUSTER", "NODES");
    }

    private sealed record Cluster(RedisServer OurPrimary, RedisServer OurReplica, RedisServer[] Others);
}
