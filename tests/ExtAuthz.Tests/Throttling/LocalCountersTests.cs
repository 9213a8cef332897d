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
        var limit = new ThrottleLimit("a", new Throttle(0.5, 3));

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
    public void Take_RateOrBurstOfZero_DeniesAll(double rate, int burst) =>
        Assert.Equal(0, Admitted(new ThrottleLimit("a", new Throttle(rate, burst))));

    [Theory]
    [InlineData("Day", "2024-02-15T00:00:00Z")]
    [InlineData("Week", "2024-02-18T00:00:00Z")]
    [InlineData("Month", "2024-03-01T00:00:00Z")]
    public void Take_Quota_StartsAgainWithTheNextPeriod(string period, string next)
    {
        var limit = new QuotaLimit("a", new Quota(2, Enum.Parse<QuotaPeriod>(period)));

        Assert.Equal(2, Admitted(limit));
        _clock.SetUtcNow(DateTimeOffset.Parse(next, CultureInfo.InvariantCulture).AddTicks(-1));
        Assert.Equal(0, Admitted(limit));
        _clock.Advance(TimeSpan.FromTicks(1));
        Assert.Equal(2, Admitted(limit));
    }

    [Fact]
    public void Take_ClockSetBack_DoesNotGrantTheQuotaAgain()
    {
        Admitted(Daily(2));

        _clock.AdjustTime(_clock.GetUtcNow().AddDays(-1));

        Assert.Equal(0, Admitted(Daily(2)));
    }

    [Fact]
    public void Take_OneLimitIsExceeded_TakesFromNone()
    {
        var throttle = new ThrottleLimit("a", new Throttle(1, 5));

        Assert.Null(_counters.Take([throttle], Daily(1)));
        Assert.Equal(Daily(1), _counters.Take([throttle], Daily(1)));
        Assert.Equal(4, Admitted(throttle));
        Assert.Equal(throttle, _counters.Take([throttle], Daily(3)));
        Assert.Equal(2, Admitted(Daily(3)));
    }

    [Fact]
    public void Take_FromManyThreads_AdmitsExactlyTheQuota()
    {
        var quota = Daily(50_000);
        var tries = ParallelEnumerable.Range(0, 150_000).WithDegreeOfParallelism(4);

        Assert.Equal(50_000, tries.Count(_ => _counters.Take([], quota) is null));
    }

    [Fact]
    public void Take_EverNewNames_EvictsOnlyFullBucketsAndEndedPeriods()
    {
        var emptyBucket = new ThrottleLimit("kept", new Throttle(1e-9, 1));
        var spentQuota = new QuotaLimit("kept", new Quota(1, QuotaPeriod.Month));
        Assert.Null(_counters.Take([emptyBucket], spentQuota));

        for (var day = 0; day < 10; day++)
        {
            _clock.Advance(TimeSpan.FromDays(1));
            foreach (var name in Enumerable.Range(0, 500).Select(index => $"{day}/{index}"))
            {
                _counters.Take([new ThrottleLimit(name, new Throttle(1, 1))], Daily(1) with { Name = name });
            }
        }

        Assert.InRange(_counters.Count, 1_002, 2_010);
        Assert.Equal(0, Admitted(emptyBucket));
        Assert.Equal(0, Admitted(spentQuota));
    }

    [Fact]
    public void Observe_ALateAnswerFromBeforeRedisLostItsData_KeepsTheNewEpoch()
    {
        _counters.Observe(_counters.Report(Daily(10)), new SharedCount(Epoch: 1, Total: 3, ByThisReplica: 0), wasAdmitted: false);
        var report = _counters.Report(Daily(10));

        _counters.Observe(report, new SharedCount(Epoch: 2, Total: 5, ByThisReplica: 0), wasAdmitted: false);
        _counters.Observe(report, new SharedCount(Epoch: 1, Total: 4, ByThisReplica: 0), wasAdmitted: false);

        Assert.Equal(new SharedCount(Epoch: 2, Total: 5, ByThisReplica: 0), _counters.Report(Daily(10)).LastSeen);
    }

    [Fact]
    public void Observe_AnAnswerForThePreviousPeriod_IsIgnored()
    {
        var yesterday = _counters.Report(Daily(10));
        _clock.Advance(TimeSpan.FromDays(1));
        _counters.Take([], Daily(10));

        _counters.Observe(yesterday, new SharedCount(Epoch: 1, Total: 10, ByThisReplica: 10), wasAdmitted: true);

        Assert.Equal(9, Admitted(Daily(10)));
    }

    private static QuotaLimit Daily(long limit) => new("a", new Quota(limit, QuotaPeriod.Day));

    private int Admitted(ThrottleLimit throttle) => Enumerable.Range(0, 20).Count(_ => _counters.Take([throttle], quota: null) is null);

    private int Admitted(QuotaLimit quota) => Enumerable.Range(0, 20).Count(_ => _counters.Take([], quota) is null);
}
