using ExtAuthz.Telemetry;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Telemetry;

public sealed class RepeatFilterTests
{
    [Fact]
    public void Allows_EachKind_OncePerInterval()
    {
        var clock = new FakeTimeProvider();
        var filter = new RepeatFilter(TimeSpan.FromSeconds(10), clock);

        Assert.True(filter.Allows("a"));
        clock.Advance(TimeSpan.FromSeconds(9));
        Assert.False(filter.Allows("a"));
        Assert.True(filter.Allows("b"));
        clock.Advance(TimeSpan.FromSeconds(1));
        Assert.True(filter.Allows("a"));
    }
}
