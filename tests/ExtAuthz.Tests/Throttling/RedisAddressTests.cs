using ExtAuthz.Core.Throttling.Redis;

namespace ExtAuthz.Tests.Throttling;

public sealed class RedisAddressTests
{
    [Theory]
    [InlineData("redis.internal:6379")]
    [InlineData("127.0.0.1:6379")]
    [InlineData("[::1]:6379")]
    public void Parse_AddressWithOptions_KeepsThem(string endpoint)
    {
        var options = RedisAddress.Parse(endpoint + ",password=hunter2,ssl=true");

        Assert.Equal(("hunter2", true), (options.Password, options.Ssl));
    }

    [Theory]
    [InlineData("")]
    [InlineData("localhost")]
    [InlineData("localhost:0")]
    [InlineData("localhost:65536")]
    [InlineData("::1")]
    [InlineData("redis://:hunter2@localhost:6379")]
    [InlineData("localhost:6379,pasword=hunter2")]
    [InlineData("localhost:6379,ssl=hunter2")]
    [InlineData("localhost:6379,password=half,hunter2")]
    [InlineData("localhost:6379,password=half,hunter2:6379")]
    [InlineData("localhost:6379,hunter2")]
    public void Parse_BadAddress_FailsWithoutQuotingIt(string address) =>
        Assert.DoesNotContain("hunter2", Assert.Throws<FormatException>(() => RedisAddress.Parse(address)).ToString());

    [Theory]
    [InlineData("localhost:6379", 1000)]
    [InlineData("localhost:6379, maxsilence=500,ssl=true", 500)]
    public void Parse_MaxSilence_IsTheLibrarysTimeout(string address, int expected) =>
        Assert.Equal(expected, RedisAddress.Parse(address).AsyncTimeout);

    [Fact]
    public void Parse_SeveralNodesBeforeTheOptions_KeepsThemAll() =>
        Assert.Equal(3, RedisAddress.Parse("a:26379, b:26379,[::1]:26379,serviceName=counts").EndPoints.Count);

    [Theory]
    [InlineData("49")]
    [InlineData("10001")]
    [InlineData("1s")]
    public void Parse_MaxSilenceOutOfRange_NamesTheRange(string value) =>
        Assert.Contains("50 to 10000", Assert.Throws<FormatException>(() => RedisAddress.Parse($"a:1,maxSilence={value}")).Message);
}
