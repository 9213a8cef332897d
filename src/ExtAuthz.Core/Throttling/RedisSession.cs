using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling;

/// <summary>One connection to Redis, up to its first fault. It is not used again, since its answers may be out of step.</summary>
internal sealed class RedisSession : IAsyncDisposable
{
    private readonly ConnectionMultiplexer _connection;
    private readonly IDatabase _database;
    private readonly RedisWatchdog _watchdog;
    private readonly TaskCompletionSource<string> _fault = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private RedisSession(ConnectionMultiplexer connection, RedisWatchdog watchdog, int maxSilence)
    {
        (_connection, _database, _watchdog) = (connection, connection.GetDatabase(), watchdog);
        connection.ConnectionFailed += (_, failure) => Fail($"the connection was lost ({failure.FailureType})");
        watchdog.Start(Ping, () => Fail($"it did not answer within {maxSilence} ms"));
    }

    /// <summary>Ends with the cause of the first fault.</summary>
    public Task<string> Fault => _fault.Task;

    public static async Task<RedisSession> ConnectAsync(ConfigurationOptions options, int maxSilence)
    {
        var watchdog = new RedisWatchdog(maxSilence);
        options = options.Clone();
        options.Tunnel = watchdog;
        return new RedisSession(await ConnectionMultiplexer.ConnectAsync(options), watchdog, maxSilence);
    }

    // The library's messages can quote its settings and the server's words, so only the kind of failure is passed on.
    public static string Describe(Exception error) => error switch
    {
        RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure } => "it refused the password or TLS failed",
        RedisConnectionException failure => $"there is no connection ({failure.FailureType})",
        RedisServerException => $"it answered with an error ({string.Concat(error.Message.TakeWhile(char.IsAsciiLetterUpper).Take(20))})",
        InvalidDataException => "its answer made no sense",
        TimeoutException => "it did not answer in time",
        _ => $"the call failed ({error.GetType().Name})",
    };

    /// <summary>As <see cref="ICounters.TakeAsync"/>, or null after a fault.</summary>
    public async ValueTask<int?> TakeAsync(Limit[] limits, DateTimeOffset now, LocalCounters local)
    {
        try
        {
            var command = _database.ExecuteAsync("EVAL", RedisScript.Arguments(limits, now, local), CommandFlags.DemandMaster);
            _watchdog.Watch(command);
            await Task.WhenAny(command, Fault);
            return command.IsCompleted ? RedisScript.Read(await command, limits, now, local) : null;
        }
        catch (Exception error)
        {
            Fail(Describe(error));
            return null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        Fail("the service is stopping");
        _watchdog.Stop();
        await _connection.CloseAsync(allowCommandsToComplete: false);
        await _connection.DisposeAsync();
    }

    private void Fail(string cause) => _fault.TrySetResult(cause);

    // With the key that routes it to the node that holds the counters.
    private Task Ping()
    {
        try
        {
            return _database.KeyExistsAsync(RedisScript.KeyPrefix, CommandFlags.DemandMaster);
        }
        catch (Exception error)
        {
            Fail(Describe(error));
            return Task.CompletedTask;
        }
    }
}
