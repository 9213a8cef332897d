using System.Collections.Concurrent;
using ExtAuthz.Portal.Cognito;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.EndToEnd.Portal.Harness;

/// <summary>Notes each backoff and skips it. Timeouts and sessions end only when a test advances it.</summary>
internal sealed class SkippingClock() : FakeTimeProvider(DateTimeOffset.UtcNow)
{
    public ConcurrentQueue<TimeSpan> Backoffs { get; } = new();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        if (dueTime >= CognitoApi.CallTimeout)
        {
            return base.CreateTimer(callback, state, dueTime, period);
        }

        Backoffs.Enqueue(dueTime);
        return System.CreateTimer(callback, state, TimeSpan.Zero, period);
    }
}
