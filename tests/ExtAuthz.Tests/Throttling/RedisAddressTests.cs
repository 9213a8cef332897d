using ExtAuthz.Core.Throttling;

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
    public void Parse_BadAddress_FailsWithoutQuotingIt(string address) =>
        Assert.DoesNotContain("hunter2", Assert.Throws<FormatException>(() => RedisAddress.Parse(address)).ToString());
}
