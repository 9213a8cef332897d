using ExtAuthz.Core.Outbound;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Outbound;

public sealed class CallLimitTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly CallLimit _limit;

    public CallLimitTests() => _limit = new CallLimit(_clock);

    [Fact]
    public async Task Waiters_WithTimeLeft_StartInOrderOfArrival()
    {
        var running = await Enter(1);
        var older = Enter(1);
        var newer = Enter(1);

        running.Dispose();

        var slot = await older.WaitAsync(Wait.Limit);
        Assert.False(newer.IsCompleted);
        slot.Dispose();
        await newer.WaitAsync(Wait.Limit);
    }

    [Theory]
    [InlineData(1, 8000)]
    [InlineData(4000, 3500)]
    public async Task Waiter_ThatCannotFinishInTime_YieldsToTheNewest(int usualMilliseconds, int waitedMilliseconds)
    {
        for (var i = 0; i < 20; i++)
        {
            using var earlier = await Enter(1);
            _clock.Advance(TimeSpan.FromMilliseconds(usualMilliseconds));
        }

        var running = await Enter(1);
        var stale = Enter(1);
        _clock.Advance(TimeSpan.FromMilliseconds(waitedMilliseconds));
        var fresh = Enter(1);
        running.Dispose();

        var slot = await fresh.WaitAsync(Wait.Limit);
        Assert.False(stale.IsCompleted);
        slot.Dispose();
        await stale.WaitAsync(Wait.Limit);
    }

    [Theory]
    [InlineData(1, 256)]
    [InlineData(256, 1)]
    public async Task CallWithALimitOfOne_OverlapsNoOther(int firstLimit, int secondLimit)
    {
        var first = await Enter(firstLimit);
        using var giveUp = new CancellationTokenSource();
        var second = Enter(secondLimit, timeout: giveUp.Token);

        await giveUp.CancelAsync();

        await Assert.ThrowsAsync<FetchException>(() => second);
        first.Dispose();
        Assert.True(Enter(secondLimit).IsCompletedSuccessfully);
    }

    [Fact]
    public async Task Queue_IsLimitedInBytes_AndAWaiterThatGivesUpFreesItsShare()
    {
        using var running = await Enter(1);
        using var giveUp = new CancellationTokenSource();
        var large = Enter(1, CallLimit.MaxWaitingBytes, giveUp.Token);

        var error = await Assert.ThrowsAsync<FetchException>(() => Enter(1, bytes: 1));
        await giveUp.CancelAsync();
        await Assert.ThrowsAsync<FetchException>(() => large);

        Assert.Equal("32 MB of calls are already waiting for it", error.Message);
        Assert.False(Enter(1, CallLimit.MaxWaitingBytes).IsCompleted);
    }

    [Fact]
    public async Task Queue_IsLimitedInCount()
    {
        using var running = await Enter(1);
        var waiting = Enumerable.Range(0, CallLimit.MaxWaitingCalls).Select(_ => Enter(1)).ToList();

        await Assert.ThrowsAsync<FetchException>(() => Enter(1));

        Assert.DoesNotContain(waiting, call => call.IsCompleted);
    }

    private Task<IDisposable> Enter(int maxConcurrency, int bytes = 0, CancellationToken timeout = default) =>
        _limit.EnterAsync(new SlotRequest(maxConcurrency, TimeSpan.FromSeconds(10), bytes), timeout);
}
