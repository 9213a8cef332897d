using ExtAuthz.Core.Requests;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>A Redis that is slow, hangs, or answers nonsense.</summary>
[Slow]
[Collection<WithRedis>]
public sealed class RedisOutageTests : RedisTest
{
    private const string ShortTimeout = ",maxSilence=2000";

    [Fact]
    public async Task Take_RedisAnswersIn60Milliseconds_IsExactByDefault()
    {
        var redis = await StartServer();
        using var proxy = new RedisProxy(redis.Port) { Latency = TimeSpan.FromMilliseconds(60) };
        Replica[] replicas = [await Connect(proxy.Address, options: ""), await Connect(proxy.Address, options: "")];

        var admitted = await Task.WhenAll(replicas.Select(replica => replica.Admit(8, Daily(10))));

        Assert.Equal(10, admitted.Sum());
        Assert.Equal(0, replicas.Sum(replica => replica.Counters.Fallbacks));
    }

    [Fact]
    public async Task Take_RedisPaused_ContinuesFromTheSharedCountAndThenDoesNotWait()
    {
        var redis = await StartServer();
        var first = await Connect(redis.Address, ShortTimeout);
        var second = await Connect(redis.Address, ShortTimeout);
        await second.Admit(3, Daily(5));
        await first.Admit(1, Daily(5));

        await redis.Pause();
        Assert.Equal(1, await first.Admit(3, Daily(5)));
        var later = first.Counters.TakeAsync([], Daily(5)).AsTask();

        Assert.True(later.IsCompleted);
        Assert.Equal(4, first.Counters.Fallbacks);
        await first.WaitUntilDown();
        await redis.Resume();
        await first.WaitUntilUp();
        Assert.Contains("maxSilence", Assert.Single(first.Outages));
    }

    [Fact]
    public async Task Take_RedisRunsTheCallsAfterTheyTimedOut_CountsEachRequestOnce()
    {
        var redis = await StartServer();
        var replica = await Connect(redis.Address, ShortTimeout);

        await redis.Pause();
        await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => replica.Admit(2, Daily(50))));
        await redis.Resume();
        await replica.WaitUntilUp();

        Assert.Equal(30, await replica.Admit(50, Daily(50)));
    }

    [Fact]
    public async Task Take_TheCallersDeadlineComesFirst_CountsAloneWithoutAnOutage()
    {
        var redis = await StartServer();
        var replica = await Connect(redis.Address);

        await redis.Pause();
        var exceeded = await replica.Counters.TakeAsync([], Daily(5), new CallerWithShortDeadline());
        await redis.Resume();

        Assert.Null(exceeded);
        Assert.Equal(4, await replica.Admit(10, Daily(5)));
        Assert.Equal(1, replica.Counters.Fallbacks);
        Assert.Empty(replica.Outages);
    }

    [Theory]
    [InlineData("HTTP/1.1 400 Bad Request\r\n\r\n")]
    [InlineData("$99999\r\nnever ends")]
    [InlineData(":-1\r\n")]
    [InlineData("*5\r\n+OK\r\n+OK\r\n+OK\r\n+OK\r\n+OK\r\n")]
    [InlineData("*5\r\n:7\r\n:0\r\n:7\r\n:1\r\n:1\r\n")] // Another call's admission.
    [InlineData("-READONLY hunter2\r\n")]
    public async Task Take_RedisAnswersNonsense_CountsAloneUntilItStops(string nonsense)
    {
        var redis = await StartServer();
        using var proxy = new RedisProxy(redis.Port);
        var replica = await Connect(proxy.Address, ShortTimeout);
        await replica.Admit(3, Daily(5));

        proxy.FakeAnswer = nonsense;
        Assert.Equal(2, await replica.Admit(4, Daily(5)));
        Assert.Equal(4, replica.Counters.Fallbacks);
        await replica.WaitUntilDown();
        proxy.FakeAnswer = null;

        await replica.WaitUntilUp();
        Assert.DoesNotContain("hunter2", replica.Outages[0]);
        var other = await Connect(redis.Address);
        Assert.Equal(0, await other.Admit(1, Daily(5)));
    }

    private sealed class CallerWithShortDeadline : ICaller
    {
        public TimeSpan TimeLeft => TimeSpan.FromMilliseconds(20);

        public CancellationToken HungUp => CancellationToken.None;

        public string? TraceParent => null;
    }
}
