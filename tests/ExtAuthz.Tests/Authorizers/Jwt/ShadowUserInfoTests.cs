using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class ShadowUserInfoTests
{
    private const string Ann = """{"sub":"ann","email":"ann@corp.test"}""";

    [Theory]
    [InlineData(Ann, 0, "allowed", "ann")]
    [InlineData("<html>", 0, "userinfo_unavailable", "ann")]
    [InlineData(Ann, 2, "expired", null)]
    [InlineData("<html>", 2, "expired", null)]
    [InlineData("""{"sub":"bob"}""", 0, "userinfo_rejected", null)]
    public async Task Backend_LearnsNoCaller_IfTheTokenTurnsOutInvalid(string answer, int callSeconds, string reason, string? principal)
    {
        using var issuer = new StubServer();
        var release = issuer.Hold("/", answer);
        var clock = new FakeTimeProvider(TestApi.Start);
        using var builder = new GatewayBuilder(clock, NullLogger.Instance, new LocalCounters(clock)) { Shadow = true };
        var gateway = builder.Build(Configs.Valid(Configs.Closed.Replace(Configs.Jwt, $"{Configs.Jwt}, userInfoUrl: '{issuer.Url}'")
            + Configs.Routes("GET /: {headers: {x-email: $context.authorizer.userInfo.email, x-sub: $context.authorizer.claims.sub}}")));
        var request = TestApi.RequestOf("GET /", Tokens.Bearer($"{{'exp': {Tokens.Now + 1}, 'scope': 'read'}}"));

        var check = gateway.DecideAsync(request).AsTask();
        await Wait.Until(() => issuer.Calls("/") == 1);
        clock.Advance(TimeSpan.FromSeconds(callSeconds));
        release();
        var exchange = new Exchange(request, await check.WaitAsync(Wait.Limit));

        Assert.Equal((reason, principal, principal), (exchange.Verdict(), exchange.Header("x-auth-principal"), exchange.Header("x-sub")));
        Assert.Equal(principal is null ? null : "read", exchange.Header("x-auth-scopes"));
        Assert.Equal(reason == "allowed" ? "ann@corp.test" : null, exchange.Header("x-email"));
    }
}
