using System.Net;
using Grpc.Health.V1;
using Microsoft.AspNetCore.Http;
using static Grpc.Health.V1.HealthCheckResponse.Types;

namespace ExtAuthz.EndToEnd.Telemetry;

public sealed class HealthTests
{
    [Fact]
    public async Task NotReady_UntilTheFirstFetchOfKeysHasEnded()
    {
        await using var issuer = await LocalIssuer.Start();
        var release = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        issuer.JwksOverride = async http =>
        {
            await release.Task.WaitAsync(http.RequestAborted);
            await http.Response.WriteAsync(issuer.Jwks);
        };
        await using var service = await Service.Start(Config(issuer.Url), new ServiceOptions { WaitUntilReady = false });

        var early = await service.GetAdmin("/readyz");

        // On a busy machine the fetch may have timed out by now, which ends it too.
        Assert.True(
            early == (HttpStatusCode.ServiceUnavailable, "waiting for the first fetch of keys\n")
                || (await service.ReadMetrics()).Sum("extauthz_key_fetches_total", "result=failed") > 0,
            $"{early}");
        Assert.Equal(HttpStatusCode.OK, (await service.GetAdmin("/healthz")).Status);
        release.SetResult();
        await service.WaitForEvent("ready");
        Assert.Equal(HttpStatusCode.OK, (await service.GetAdmin("/readyz")).Status);
    }

    [Fact]
    public async Task IssuerDown_IsReadyAllTheSame_AndAHealthWatchEndsWithTheService()
    {
        await using var service = await Service.Start(Config($"http://127.0.0.1:{Ports.Closed}"));
        var health = new Health.HealthClient(service.Channel);
        await service.WaitForEvent("keys_failed");
        Assert.Equal(ServingStatus.Serving, (await health.CheckAsync(new HealthCheckRequest())).Status);
        using var watch = health.Watch(new HealthCheckRequest(), deadline: DateTime.UtcNow + Wait.Limit);
        Assert.True(await watch.ResponseStream.MoveNext(default));

        Assert.Equal(0, await service.Stop());

        Assert.True(await watch.ResponseStream.MoveNext(default));
        Assert.Equal(ServingStatus.NotServing, watch.ResponseStream.Current.Status);
    }

    private static string Config(string issuer) => $$"""
        authorizers:
          users: {type: jwt, issuer: "{{issuer}}", audience: api}
        routes:
          GET /a: {authorizer: users}
        """;
}
