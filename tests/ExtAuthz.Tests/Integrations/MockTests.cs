using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Tests.Integrations;

public sealed class MockTests
{
    private const string Config = Configs.Authorizers + """
        integrations:
          ping: {type: mock, status: 503, headers: {Retry-After: 5, vary: accept, access-control-allow-origin: '*'}, body: '{"ok":false}'}
          empty: {type: mock}
        routes:
          GET /ping: {authorizer: users, integration: ping}
          GET /keyed: {authorizer: none, integration: empty, apiKeyRequired: true}
          $default: {authorizer: none, integration: ping}
        usagePlans: {once: {quota: {limit: 1, period: day}}}
        apiKeys: {partner: {value: '${env:SECRET}', usagePlan: once}}

        """;

    [Fact]
    public void Mock_OnceTheChecksPass_IsTheAnswer()
    {
        using var api = new TestApi(Config);

        var exchange = api.Decide("GET /ping", Tokens.Bearer());

        Assert.Equal(("503 allowed", """{"ok":false}"""), (exchange.Verdict(), exchange.Body()));
        Assert.Equal(("5", "application/json"), (exchange.Header("retry-after"), exchange.Header("content-type")));
        Assert.Equal("*", exchange.Header("access-control-allow-origin"));
        Assert.NotNull(exchange.Header("apigw-requestid"));
        Assert.Null(exchange.Header("x-auth-principal"));
        Assert.Equal("401 missing_identity", api.Decide("GET /ping").Verdict());
    }

    [Fact]
    public void Mock_WithNoSettings_Answers200AndSpendsQuota()
    {
        using var api = new TestApi(Config);

        var first = api.Decide("GET /keyed", $"x-api-key: {Configs.Secret}");

        Assert.Equal(("200 allowed", ""), (first.Verdict(), first.Body()));
        Assert.Equal("429 quota_exceeded", api.Decide("GET /keyed", $"x-api-key: {Configs.Secret}").Verdict());
    }

    [Theory]
    [InlineData("https://app.example", "https://app.example")]
    [InlineData("https://other.example", null)]
    public void Mock_WithApiCors_LosesItsOwnCorsHeaders(string origin, string? allowed)
    {
        using var api = new TestApi(Config + "api: {cors: {allowOrigins: https://app.example}}");

        var exchange = api.Decide("GET /other", $"origin: {origin}");

        Assert.Equal((allowed, "accept, origin"), (exchange.Header("access-control-allow-origin"), exchange.Header("vary")));
    }

    [Fact]
    public void Mock_BehindRoutesWithOtherAccess_HasNoNearMiss()
    {
        using var api = new TestApi(Config);

        Assert.Equal("$default", api.Decide("GET /PING").Decision.Route);
        Assert.Equal("503 allowed", api.Decide("GET /PING").Verdict());
    }

    [Fact]
    public async Task Mock_InShadowMode_AnswersADeniedRequest()
    {
        var clock = TimeProvider.System;
        using var builder = new GatewayBuilder(clock, NullLogger.Instance, new LocalCounters(clock)) { Shadow = true };

        var decision = await builder.Build(Configs.Valid(Config)).DecideAsync(TestApi.RequestOf("GET /ping"));

        Assert.Equal((401, true), (decision.Status, decision.IsShadowed));
        Assert.Equal(503, Assert.IsType<DirectAnswer>(decision.Outcome).Status);
    }
}
