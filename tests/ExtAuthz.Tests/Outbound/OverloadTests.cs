using ExtAuthz.Core.Outbound;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Outbound;

/// <summary>A minute of load on a simulated clock, against an endpoint that can serve 20 calls a second.</summary>
public sealed class OverloadTests
{
    private const int Seconds = 60;
    private const int Capacity = 20;
    private const int TickMilliseconds = 10;

    private readonly FakeTimeProvider _clock = new();

    [Theory]
    [InlineData(30, 1, 2000, 2000)]
    [InlineData(21, 1, 500, 500)]
    [InlineData(200, 4, 2000, 2000)]
    [InlineData(30, 40, 4000, 4000)]
    [InlineData(30, 1, 10_000, 500)]
    public void CallsThatFinishInTime_StayNearCapacity(int offeredPerSecond, int slots, int timeoutMs, int callerDeadlineMs)
    {
        var limit = new CallLimit(_clock);
        var duration = TimeSpan.FromSeconds((double)slots / Capacity);
        var request = new SlotRequest(slots, TimeSpan.FromMilliseconds(callerDeadlineMs), Bytes: 0);
        List<Call> calls = [];
        var offered = 0;
        var finishedInTime = 0;
        for (var now = 0; now < Seconds * 1000; now += TickMilliseconds)
        {
            for (; offered < now * offeredPerSecond / 1000; offered++)
            {
                var timeout = new CancellationTokenSource(TimeSpan.FromMilliseconds(timeoutMs), _clock);
                calls.Add(new Call(limit.EnterAsync(request, timeout.Token), _clock.GetUtcNow() + request.TimeLeft));
            }

            finishedInTime += FinishAndStartCalls(calls, duration);
            _clock.Advance(TimeSpan.FromMilliseconds(TickMilliseconds));
        }

        Assert.InRange(finishedInTime, Capacity * Seconds * 0.9, Capacity * Seconds);
    }

    private int FinishAndStartCalls(List<Call> calls, TimeSpan duration)
    {
        var now = _clock.GetUtcNow();
        var finished = calls.FindAll(call => call.EndsAt <= now);
        finished.ForEach(call => call.Slot.Result.Dispose());
        calls.RemoveAll(call => call.EndsAt <= now || call.Slot.IsFaulted);
        foreach (var call in calls.Where(call => call.Slot.IsCompletedSuccessfully))
        {
            call.EndsAt ??= now + duration;
        }

        return finished.Count(call => call.EndsAt <= call.Deadline);
    }

    private sealed record Call(Task<IDisposable> Slot, DateTimeOffset Deadline)
    {
        public DateTimeOffset? EndsAt { get; set; }
    }
}
