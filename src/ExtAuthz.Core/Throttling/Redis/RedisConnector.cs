using System.Diagnostics;
using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>Keeps one connection, and replaces it only if the library cannot repair it. One call may run at a time.</summary>
internal sealed class RedisConnector(ConfigurationOptions options, Func<RedisConnection, Task> probe) : IAsyncDisposable
{
    // The library does not repair a socket that is open but useless: one that drips bytes, or leads to a demoted primary.
    private static readonly TimeSpan TimeToRepair = TimeSpan.FromSeconds(2);

    private readonly Stopwatch _failingFor = new();
    private RedisConnection? _connection;

    /// <summary>Returns a connection that has just passed the probe, or throws the reason why there is none.</summary>
    public async Task<RedisConnection> GetWorkingConnectionAsync()
    {
        if (_connection is not null)
        {
            _failingFor.Start();
            try
            {
                await probe(_connection);
                _failingFor.Reset();
                return _connection;
            }
            catch (Exception) when (_failingFor.Elapsed >= TimeToRepair)
            {
                // It stays until a new one works, since it may know nodes that the address does not list.
                _failingFor.Restart();
            }
        }

        var replacement = await OpenAndProbeAsync();
        await DisposeAsync();
        _connection = replacement;
        _failingFor.Reset();
        return replacement;
    }

    public ValueTask DisposeAsync() => _connection?.DisposeAsync() ?? ValueTask.CompletedTask;

    private async Task<RedisConnection> OpenAndProbeAsync()
    {
        var connection = await RedisConnection.OpenAsync(options);
        try
        {
            await probe(connection);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }
}
