using System.Runtime.CompilerServices;
using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>
/// Our commands on one client of the library, which follows failovers and reconnects by itself. Every command names a key, so it
/// goes to the primary that holds our slot, and a failure of any other node goes unnoticed.
/// </summary>
internal sealed class RedisConnection(ConnectionMultiplexer client) : IAsyncDisposable
{
    private const int MarkerTtlMilliseconds = 60_000;
    private const int ScanPageSize = 1_000;

    private readonly IDatabase _database = client.GetDatabase();

    public static async Task<RedisConnection> OpenAsync(ConfigurationOptions options)
    {
        var ownOptions = options.Clone();
        ownOptions.ResponseBufferPool = new BoundedBufferPool();
        return new RedisConnection(await ConnectionMultiplexer.ConnectAsync(ownOptions));
    }

    public async Task<ScriptAnswer> RunAsync(ScriptCall call)
    {
        var result = await _database.ExecuteAsync("EVAL", call.ToArguments(), CommandFlags.DemandMaster);
        return call.ReadAnswer(result);
    }

    public Task CreateMarkerAsync(RedisKey key) =>
        _database.ExecuteAsync("SET", [key, 1, "PX", MarkerTtlMilliseconds], CommandFlags.DemandMaster);

    /// <returns>False if the marker is gone.</returns>
    public async Task<bool> RenewMarkerAsync(RedisKey key) =>
        (bool)await _database.ExecuteAsync("PEXPIRE", [key, MarkerTtlMilliseconds], CommandFlags.DemandMaster);

    /// <param name="prefix">Must contain our hash tag, and no wildcard.</param>
    /// <param name="cancel">Ends the scan.</param>
    public async IAsyncEnumerable<string> ScanAsync(string prefix, [EnumeratorCancellation] CancellationToken cancel)
    {
        var endpoint = await _database.IdentifyEndpointAsync(prefix, CommandFlags.DemandMaster);
        var keys = client.GetServer(endpoint!).KeysAsync(_database.Database, prefix + "*", ScanPageSize);
        await foreach (var key in keys.WithCancellation(cancel))
        {
            yield return key.ToString();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await client.CloseAsync(allowCommandsToComplete: false);
        await client.DisposeAsync();
    }
}
