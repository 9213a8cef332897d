using System.Globalization;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Throttling;

public sealed class LocalCountersTests
{
    // A Wednesday.
    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2024, 2, 14, 12, 0, 0, TimeSpan.Zero));
    private readonly LocalCounters _counters;

    public LocalCountersTests() => _counters = new LocalCounters(_clock);

    [Fact]
    public void Take_Throttle_GivesTheBurstThenTheRate()
    {
        var limit = Limit.For("a", new Throttle(0.5, 3));

        Assert.Equal(3, Admitted(limit));
        _clock.Advance(TimeSpan.FromMilliseconds(1999));
        Assert.Equal(0, Admitted(limit));
        _clock.Advance(TimeSpan.FromMilliseconds(1));
        Assert.Equal(1, Admitted(limit));
        _clock.Advance(TimeSpan.FromDays(1));
        Assert.Equal(3, Admitted(limit));
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(5, 0)]
    public void Take_RateOrBurstOfZero_RefusesAll(double rate, int burst) =>
        Assert.Equal(0, Admitted(Limit.For("a", new Throttle(rate, burst))));

    [Theory]
    [InlineData("Day", "2024-02-15T00:00:00Z")]
    [InlineData("Week", "2024-02-18T00:00:00Z")]
    [InlineData("Month", "2024-03-01T00:00:00Z")]
    public void Take_Quota_StartsAgainWithTheNextPeriod(string period, string next)
    {
        var limit = Limit.For("a", new Quota(2, Enum.Parse<QuotaPeriod>(period)));

        Assert.Equal(2, Admitted(limit));
        _clock.SetUtcNow(DateTimeOffset.Parse(next, CultureInfo.InvariantCulture).AddTicks(-1));
        Assert.Equal(0, Admitted(limit));
        _clock.Advance(TimeSpan.FromTicks(1));
        Assert.Equal(2, Admitted(limit));
    }

    [Fact]
    public void Take_ClockSetBack_DoesNotGrantTheQuotaAgain()
    {
        var limit = Limit.For("a", new Quota(2, QuotaPeriod.Day));
        Admitted(limit);

        _clock.AdjustTime(_clock.GetUtcNow().AddDays(-1));

        Assert.Equal(0, Admitted(limit));
    }

    [Fact]
    public void Take_OneLimitRefuses_TakesFromNone()
    {
        var (wide, narrow) = (Limit.For("a", new Throttle(1, 5)), Limit.For("a", new Quota(1, QuotaPeriod.Day)));

        Assert.Equal([-1, 1, 1], Enumerable.Range(0, 3).Select(_ => _counters.Take([wide, narrow])));
        Assert.Equal(4, Admitted(wide));
        Assert.Equal(0, _counters.Take([wide, narrow]));
    }

    [Fact]
    public void Take_FromManyThreads_AdmitsExactlyTheQuota()
    {
        Limit[] limits = [Limit.For("a", new Quota(50_000, QuotaPeriod.Day))];

        Assert.Equal(50_000, ParallelEnumerable.Range(0, 150_000).WithDegreeOfParallelism(4).Count(_ => _counters.Take(limits) < 0));
    }

    [Fact]
    public void Retain_AfterAReload_KeepsOnlyUnchangedLimits()
    {
        Admitted(Limit.For("kept", new Throttle(1, 2)));
        Admitted(Limit.For("dropped", new Throttle(1, 2)));

        _counters.Retain([Limit.For("kept", new Throttle(1, 2))]);

        Assert.Equal(0, Admitted(Limit.For("kept", new Throttle(1, 2))));
        Assert.Equal(2, Admitted(Limit.For("kept", new Throttle(1.5, 2))));
        Assert.Equal(2, Admitted(Limit.For("dropped", new Throttle(1, 2))));
    }

    private int Admitted(Limit limit) => Enumerable.Range(0, 20).Count(_ => _counters.Take([limit]) < 0);
}
