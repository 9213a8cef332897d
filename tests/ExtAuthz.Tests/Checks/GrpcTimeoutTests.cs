using ExtAuthz.Checks;

namespace ExtAuthz.Tests.Checks;

public sealed class GrpcTimeoutTests
{
    [Theory]
    [InlineData("200m", 0.2)]
    [InlineData("6S", 6)]
    [InlineData("1M", 60)]
    [InlineData("1500000u", 1.5)]
    [InlineData("50000000n", 0.05)]
    [InlineData("0m", 0)]
    [InlineData("99999999H", 120)]
    [InlineData("-1S", 120)]
    [InlineData("5x", 120)]
    [InlineData("m", 120)]
    [InlineData(null, 120)]
    public void Parse_AnyHeader_GivesABoundedWait(string? header, double seconds) =>
        Assert.Equal(seconds, GrpcTimeout.Parse(header).TotalSeconds, precision: 6);
}
