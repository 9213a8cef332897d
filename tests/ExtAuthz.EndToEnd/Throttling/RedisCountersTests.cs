using System.Collections.Concurrent;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using StackExchange.Redis;

namespace ExtAuthz.EndToEnd.Throttling;

[Collection<WithRedis>]
public sealed class RedisCountersTests : IAsyncLifetime
{
    private static readonly Limit Five = Limit.For("plan", new Quota(5, QuotaPeriod.Day));

    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2024, 2, 14, 12, 0, 0, TimeSpan.Zero));
    private readonly RecordedLog _log = new();
    private readonly List<RedisCounters> _replicas = [];
    private RedisServer? _redis;

    private RedisServer Redis => _redis!;

    public async ValueTask InitializeAsync() => _redis = await RedisServer.Start();

    public ValueTask DisposeAsync()
    {
        _replicas.ForEach(replica => replica.Dispose());
        return _redis?.DisposeAsync() ?? default;
    }

    [Fact]
    public async Task Take_RandomLimitsOnTwoReplicas_DecidesAsOneProcessWould()
    {
        Limit[] limits =
        [
            Five, Limit.For("b", new Quota(40, QuotaPeriod.Week)), Limit.For("c", new Quota(150, QuotaPeriod.Month)),
            Limit.For("d", new Throttle(0.5, 3)), Limit.For("e", new Throttle(10, 1)), Limit.For("f", new Throttle(0, 9)),
        ];
        RedisCounters[] replicas = [await Connect(), await Connect()];
        var (model, random) = (new LocalCounters(_clock), new Random(1));

        for (var step = 0; step < 1_500; step++)
        {
            _clock.Advance(TimeSpan.FromMilliseconds(random.Next(100) == 0 ? random.Next(400_000_000) : 50 * random.Next(4)));
            Limit[] some = [.. limits.Where(_ => random.Next(3) == 0)];
            Assert.Equal(model.Take(some), await replicas[random.Next(2)].TakeAsync(some));
        }

        Assert.Equal(0, replicas.Sum(replica => replica.Fallbacks));
    }

    [Fact]
    public async Task Take_SeveralLimits_IsOneScriptThatWritesVersionedKeysThatExpire()
    {
        var replica = await Connect();
        await using var admin = await Admin();
        var (server, database) = (admin.GetServers()[0], admin.GetDatabase());
        await server.ExecuteAsync("CONFIG", "RESETSTAT");

        await replica.TakeAsync([Limit.For("route", new Throttle(0.5, 3)), Five]);

        Assert.Contains("cmdstat_eval:calls=1,", await server.InfoRawAsync("commandstats"));
        Assert.Equal("1", await database.StringGetAsync("{extauthz}:v1:quota:5:day:plan:20240214"));
        Assert.Equal("2", await database.HashGetAsync("{extauthz}:v1:throttle:0.5:3:route", "tokens"));
        Assert.InRange((await database.KeyTimeToLiveAsync("{extauthz}:v1:quota:5:day:plan:20240214"))!.Value.TotalHours, 11.9, 12.1);
        Assert.All(server.Keys(), key => Assert.NotNull(database.KeyTimeToLive(key)));
    }

    [Fact]
    public async Task Take_RedisPaused_GoesOnFromTheSharedCountAndThenDoesNotWait()
    {
        var (first, second) = (await Connect(), await Connect());
        Assert.Equal(3, await Admitted(second, 3));
        Assert.Equal(1, await Admitted(first, 1));

        await Redis.Pause();
        Assert.Equal(1, await Admitted(first, 3));
        var later = first.TakeAsync([Five]).AsTask();

        Assert.True(later.IsCompleted);
        Assert.Equal(4, first.Fallbacks);
        Assert.Contains("within 1500 ms", await Wait.For(() => _log.Down.FirstOrDefault(), "the log line"));
        await Redis.Resume();
        await Wait.Until(() => first.IsUp, "sharing to resume");
        Assert.Single(_log.Down);
    }

    [Fact]
    public async Task Take_RedisComesBackEmpty_IsToldWhatWasSpentBeforeAndMeanwhile()
    {
        var replica = await Connect();
        await Admitted(replica, 2);
        await Redis.Kill();
        await Wait.Until(() => !replica.IsUp, "the loss to be noticed");
        Assert.Equal(1, await Admitted(replica, 1));

        await Redis.Restart();
        await Wait.Until(() => replica.IsUp, "sharing to resume");

        Assert.Equal(1, await Admitted(replica, 1));
        Assert.Equal(1, await Admitted(await Connect(), 5));
    }

    [Theory]
    [InlineData("HTTP/1.1 400 Bad Request\r\n\r\n")]
    [InlineData("$99999\r\nnever ends")]
    [InlineData(":-1\r\n")]
    [InlineData("*2\r\n:7\r\n:0\r\n")]
    [InlineData("*2\r\n+OK\r\n+OK\r\n")]
    [InlineData("-READONLY hunter2\r\n")]
    public async Task Take_RedisTalksGarbage_CountsAloneUntilItStops(string garbage)
    {
        using var proxy = new GarblingProxy(Redis.Port);
        var replica = await Connect(proxy.Address);
        await Admitted(replica, 3);

        proxy.Garbage = garbage;
        Assert.Equal(2, await Admitted(replica, 4));
        Assert.Equal(4, replica.Fallbacks);
        proxy.Garbage = null;

        await Wait.Until(() => replica.IsUp, "sharing to resume");
        Assert.DoesNotMatch("hunter2|in time", _log.Down.First());
    }

    [Fact]
    public async Task Connect_RedisWantsAPassword_SharesOnlyWithTheRightOneAndLogsNeither()
    {
        await using (var admin = await Admin())
        {
            await admin.GetServers()[0].ConfigSetAsync("requirepass", "hunter2");
        }

        var wrong = Replica($"{Redis.Address},password=hunter3");
        await wrong.FirstAttempt.WaitAsync(Wait.Limit);
        await Connect($"{Redis.Address},password=hunter2");

        Assert.False(wrong.IsUp);
        Assert.Equal(5, await Admitted(wrong, 6));
        Assert.Contains("password", _log.Down.First());
        Assert.DoesNotContain("hunter", _log.Down.First());
    }

    private static async Task<int> Admitted(RedisCounters replica, int tries)
    {
        var admitted = 0;
        for (var index = 0; index < tries; index++)
        {
            admitted += await replica.TakeAsync([Five]) < 0 ? 1 : 0;
        }

        return admitted;
    }

    private Task<ConnectionMultiplexer> Admin() => ConnectionMultiplexer.ConnectAsync($"{Redis.Address},allowAdmin=true");

    private RedisCounters Replica(string address)
    {
        // A busy machine can keep Redis off the processor for the default 50 ms.
        _replicas.Add(new RedisCounters($"{address},maxSilence=1500", new LocalCounters(_clock), _clock, _log));
        return _replicas[^1];
    }

    private async Task<RedisCounters> Connect(string? address = null)
    {
        var replica = Replica(address ?? Redis.Address);
        await Wait.Until(() => replica.IsUp, "a connection to Redis");
        return replica;
    }

    private sealed class RecordedLog : ILogger
    {
        public ConcurrentQueue<string> Down { get; } = new();

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (eventId.Name == "redis_down")
            {
                Down.Enqueue(formatter(state, exception));
            }
        }
    }
}
