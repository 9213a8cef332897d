using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>Starts the servers and replicas of one test, and stops them after it.</summary>
public abstract class RedisTest : IAsyncDisposable
{
    /// <summary>The longest timeout, so that counts stay exact on a busy machine.</summary>
    internal const string LongTimeout = ",maxSilence=10000";

    private readonly List<RedisServer> _servers = [];
    private readonly List<Replica> _replicas = [];

    internal FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2024, 2, 14, 12, 0, 0, TimeSpan.Zero));

    public async ValueTask DisposeAsync()
    {
        _replicas.ForEach(replica => replica.Dispose());
        await Task.WhenAll(_servers.Select(server => server.DisposeAsync().AsTask()));
        GC.SuppressFinalize(this);
    }

    internal static QuotaLimit Daily(long limit, string name = "partner") => new(name, new Quota(limit, QuotaPeriod.Day));

    internal async Task<RedisServer> StartServer(string program = "redis-server", Func<int, string>? settings = null)
    {
        var server = await RedisServer.Start(program, settings);
        _servers.Add(server);
        return server;
    }

    internal Replica StartReplica(string address)
    {
        var replica = new Replica(address, Clock);
        _replicas.Add(replica);
        return replica;
    }

    internal async Task<Replica> Connect(string address, string options = LongTimeout)
    {
        var replica = StartReplica(address + options);
        await replica.WaitUntilUp();
        return replica;
    }
}
