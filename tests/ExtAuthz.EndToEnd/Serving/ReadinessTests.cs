using System.Net;
using Grpc.Core;
using Grpc.Health.V1;
using static Grpc.Health.V1.HealthCheckResponse.Types;

namespace ExtAuthz.EndToEnd.Serving;

public sealed class ReadinessTests
{
    [Fact]
    [Slow]
    public async Task Ready_OnlyOnceEachIssuersFirstFetchHasEnded_WellOrBadly()
    {
        await using var quick = await LocalIssuer.Start();
        await using var slow = await StubServer.Start();
        var fetch = slow.Hold("no keys");
        await using var service = await Service.Start(
            $$"""
            authorizers:
              quick: {type: jwt, issuer: "{{quick.Url}}", audience: api}
              slow: {type: jwt, issuer: "{{slow.Url}}", audience: api}
            routes:
              GET /quick: {authorizer: quick}
              GET /slow: {authorizer: slow}
            """,
            new ServiceOptions { WaitUntilReady = false });
        await slow.WaitForRequests(1);

        var early = await State(service);

        // On a very busy machine the fetch's own timeout may end it first, and then being ready is right.
        var timedOut = (await service.ReadMetrics()).Sum("extauthz_key_fetches_total", "result=failed") > 0;
        Assert.True(timedOut || early == (HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable, ServingStatus.NotServing), $"{early}");

        fetch.SetResult();
        await service.WaitForEvent("ready");

        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.OK, ServingStatus.Serving), await State(service));
        Assert.Equal((503, "keys_unavailable"), (await service.Check("GET /slow", quick.Mint(new { iss = slow.Url }))).Outcome);
        await service.WaitForEvent("keys_loaded");
        Assert.Equal((200, "allowed"), (await service.Check("GET /quick", quick.Mint())).Outcome);
    }

    [Fact]
    [Slow]
    public async Task GrpcHealth_KnowsTheServerAndTheAuthorizationService_AndNoOther()
    {
        await using var service = await Service.Start("routes: {GET /books: {authorizer: none}}");

        Assert.Equal(ServingStatus.Serving, await Health(service, ""));
        Assert.Equal(ServingStatus.Serving, await Health(service, "envoy.service.auth.v3.Authorization"));
        Assert.Equal(StatusCode.NotFound, (await Assert.ThrowsAsync<RpcException>(() => Health(service, "other"))).StatusCode);
    }

    private static async Task<(HttpStatusCode Alive, HttpStatusCode Ready, ServingStatus Grpc)> State(Service service) =>
        ((await service.GetAdmin("/healthz")).Status, (await service.GetAdmin("/readyz")).Status, await Health(service, ""));

    private static async Task<ServingStatus> Health(Service service, string name)
    {
        var client = new Health.HealthClient(service.Channel);
        return (await client.CheckAsync(new HealthCheckRequest { Service = name }, deadline: DateTime.UtcNow + Wait.Limit)).Status;
    }
}
