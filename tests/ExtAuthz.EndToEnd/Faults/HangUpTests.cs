using System.Net;
using System.Net.Sockets;
using Grpc.Net.Client;
using static Envoy.Service.Auth.V3.Authorization;

namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class HangUpTests
{
    private const int HangUps = 3_000;
    private const int Wave = 1_000;

    private int _connections;

    // Envoy has one connection per worker. A server that took many resets for an attack, and closed it, would fail every check on it.
    [Fact]
    public async Task ThousandsOfCallersHangUp_OthersOnTheConnectionGetAnswers()
    {
        await using var function = await StubServer.Start();
        var release = function.Hold(new { isAuthorized = true });
        await using var service = await Service.Start(
            $$"""
            authorizers:
              slow:
                type: lambda
                url: "{{function.Url}}"
                simpleResponses: true
                identitySource: $request.header.Authorization
                timeout: 60s
            routes:
              GET /open: {authorizer: none}
              GET /slow: {authorizer: slow}
            """,
            new() { Observed = false, Arguments = ["--log-decisions", "none"] });
        using var channel = Connect(service);
        var client = new AuthorizationClient(channel);
        async Task<Answer> Check(string path, int caller, CancellationToken cancel = default)
        {
            var check = Request.Get(path).Bearer($"caller-{caller}").ToCheck();
            return new Answer(check, await client.CheckAsync(check, deadline: DateTime.UtcNow + Wait.Limit, cancellationToken: cancel));
        }

        // Those who hang up share their calls of the function with those who stay.
        var staying = Enumerable.Range(0, 20).Select(caller => Check("/slow", caller)).ToList();
        await function.WaitForRequests(staying.Count);
        await Wait.Until(
            async () =>
            {
                using var hangUp = new CancellationTokenSource();
                var leaving = Enumerable.Range(0, Wave).Select(caller => Check("/slow", caller % 40, hangUp.Token)).ToList();
                Assert.True((await Check("/open", 0)).Allowed);
                await hangUp.CancelAsync();
                await Task.WhenAny(Task.WhenAll(leaving));
                Assert.True((await Check("/open", 0)).Allowed);

                // A caller that left before its check began is not counted.
                return (await service.ReadMetrics()).Sum("extauthz_decisions_total", "reason=cancelled") >= HangUps;
            },
            $"{HangUps} hang-ups in the middle of a check");

        release.SetResult();
        Assert.All(await Task.WhenAll(staying), answer => Assert.Equal((200, "allowed"), answer.Outcome));
        Assert.Equal(1, _connections);
    }

    private GrpcChannel Connect(Service service)
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            ConnectCallback = async (_, cancel) =>
            {
                Interlocked.Increment(ref _connections);
                var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
                await socket.ConnectAsync(IPEndPoint.Parse(service.Listen), cancel);
                return new NetworkStream(socket, ownsSocket: true);
            },
        };
        return GrpcChannel.ForAddress($"http://{service.Listen}", new() { HttpHandler = handler, DisposeHttpClient = true });
    }
}
