using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.Tests.EnvoyConfig;

public sealed class AddressTests
{
    [Theory]
    [InlineData("b\u00fccher.example:80", "xn--bcher-kva.example")]
    [InlineData("xn--\u00fc.example:80", null)]
    public void InternationalHost_BecomesAscii_OrIsRefused(string text, string? host) => Assert.Equal(host, HostAndPort.Parse(text)?.Host);
}
