namespace ExtAuthz.EndToEnd.Rules;

public sealed class SourceAddressFixture : ServiceFixture
{
    internal override string Config => """
        api:
          trustedProxies: [10.0.0.0/24, "fd00::/8"]
        defaults: {authorizer: none}
        routes:
          GET /office: {require: {value: $context.identity.sourceIp, inCidr: [192.0.2.0/25, "2001:db8::/32"]}}
          GET /echo: {headers: {x-source: $context.identity.sourceIp}}
        """;
}

/// <summary>The addresses here are only fields of a check. Nothing connects to them.</summary>
public sealed class SourceAddressTests(SourceAddressFixture fixture) : IClassFixture<SourceAddressFixture>
{
    [Theory]
    [InlineData("192.0.2.127", 200)]
    [InlineData("192.0.2.128", 403)]
    [InlineData("::ffff:192.0.2.1", 200)]
    [InlineData("2001:db8::1", 200)]
    [InlineData("2001:db9::1", 403)]
    [InlineData("", 403)]
    public async Task Check_InCidr_GoesByEnvoysPeer(string peer, int status) =>
        Assert.Equal(status, (await fixture.Service.Check(Request.Get("/office").From(peer))).Status);

    [Theory]
    [InlineData("203.0.113.9", "192.0.2.1", "203.0.113.9")]
    [InlineData("203.0.113.9", "192.0.2.1, 10.0.0.1", "203.0.113.9")]
    [InlineData("10.0.0.1", "192.0.2.1", "192.0.2.1")]
    [InlineData("10.0.0.1", "192.0.2.1, 10.0.0.2", "192.0.2.1")]
    [InlineData("10.0.0.1", "192.0.2.1, 203.0.113.9", "203.0.113.9")]
    [InlineData("10.0.0.1", "nonsense, 192.0.2.1:4711", "192.0.2.1")]
    [InlineData("fd00::1", "[2001:db8::1]:4711", "2001:db8::1")]
    [InlineData("10.0.0.1", "192.0.2.1, nonsense", null)]
    [InlineData("10.0.0.1", "192.0.513", null)]
    public async Task Check_ForwardedFor_CountsOnlyThroughTrustedProxies(string peer, string forwarded, string? source)
    {
        var request = Request.Get("/echo").From(peer).Header("x-forwarded-for", forwarded).Header("x-source", "forged");

        Assert.Equal(source, (await fixture.Service.Check(request)).Backend.Headers["x-source"]);
        Assert.Equal(source, (await fixture.Service.Check(request with { RawHeaders = false })).Backend.Headers["x-source"]);
    }

    [Fact]
    public async Task Check_NoTrustedProxies_BelievesNoHeaderEvenFromLoopback()
    {
        await using var service = await Service.Start(fixture.Config[fixture.Config.IndexOf("defaults:", StringComparison.Ordinal)..]);
        var request = Request.Get("/office").Header("x-forwarded-for", "192.0.2.1").Header("x-envoy-external-address", "192.0.2.1");

        Assert.Equal((403, "rule_failed"), (await service.Check(request)).Outcome);
        Assert.Equal((200, "allowed"), (await service.Check(request.From("192.0.2.2"))).Outcome);
    }
}
