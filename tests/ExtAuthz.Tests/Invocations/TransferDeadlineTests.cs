using ExtAuthz.Core.Invocations;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Invocations;

public sealed class TransferDeadlineTests
{
    [Theory]
    [InlineData(0, 20)]
    [InlineData(50, 70)]
    [InlineData(1000, 120)]
    public void Transfer_ThatStallsOrDragsOn_IsEnded(int secondsOfProgress, int endsAt)
    {
        var clock = new FakeTimeProvider();
        using var deadline = new TransferDeadline(clock);
        var seconds = 0;
        while (!deadline.Token.IsCancellationRequested && seconds < 1000)
        {
            clock.Advance(TimeSpan.FromSeconds(1));
            seconds++;
            if (seconds <= secondsOfProgress)
            {
                deadline.Extend();
            }
        }

        Assert.Equal(endsAt, seconds);
    }
}
