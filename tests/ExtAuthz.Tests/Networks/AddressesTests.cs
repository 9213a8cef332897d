using ExtAuthz.Core.Networks;

namespace ExtAuthz.Tests.Networks;

public sealed class AddressesTests
{
    [Theory]
    [InlineData("10.1.2.3", "10.1.2.3/32")]
    [InlineData("10.1.2.3/8", "10.0.0.0/8")]
    [InlineData("10.1.255.3/17", "10.1.128.0/17")]
    [InlineData("1.2.3.4/0", "0.0.0.0/0")]
    [InlineData("2001:DB8::1/32", "2001:db8::/32")]
    [InlineData("::1", "::1/128")]
    [InlineData("::ffff:10.1.2.3", "10.1.2.3/32")]
    [InlineData("::ffff:10.1.2.3/104", "10.0.0.0/8")]
    public void TryParseNetwork_BlockOrAddress_GivesTheBlock(string text, string expected)
    {
        Assert.True(Addresses.TryParseNetwork(text, out var network));
        Assert.Equal(expected, network.ToString());
    }

    [Theory]
    [InlineData("10.0.0.0/")]
    [InlineData("10.0.0.0/33")]
    [InlineData("10.0.0.0/-1")]
    [InlineData("10.0.0.0/08")]
    [InlineData("10.0.0.0/8/8")]
    [InlineData("10/8")]
    [InlineData("::/129")]
    [InlineData("::ffff:10.0.0.0/8")]
    public void TryParseNetwork_BadBlock_IsRefused(string text) => Assert.False(Addresses.TryParseNetwork(text, out _));

    [Theory]
    [InlineData("")]
    [InlineData("10.1")]
    [InlineData("167772161")]
    [InlineData("010.0.0.1")]
    [InlineData("0x7f.0.0.1")]
    [InlineData("1.2.3.256")]
    [InlineData("1.2.3.4.")]
    [InlineData("1.2.3.4\0")]
    [InlineData(" 1.2.3.4")]
    [InlineData("1.2.3.4:80")]
    [InlineData("[::1]")]
    [InlineData("fe80::1%eth0")]
    [InlineData("::ffff:010.0.0.1")]
    public void TryParse_LooseSpelling_IsRefused(string text) => Assert.False(Addresses.TryParse(text, out _));

    [Theory]
    [InlineData("::ffff:192.0.2.1")]
    [InlineData("::ffff:c000:201")]
    public void TryParse_MappedAddress_IsIpv4(string text)
    {
        Assert.True(Addresses.TryParse(text, out var address));
        Assert.Equal("192.0.2.1", address.ToString());
    }
}
