using System.Net.Sockets;
using System.Text;

namespace ExtAuthz.EndToEnd.Faults;

/// <summary>Faults of a function backend, and of the client whose request is on its way there.</summary>
[Slow]
public sealed class BridgeFaultTests
{
    private static readonly object Done = new { statusCode = 200, body = "done" };

    [Fact]
    public async Task BrokenFunction_GivesAServerError_AndHoldsNoMemory_ThenRecovers()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var function = await StubServer.Start();
        function.Reply(Done);
        using var links = new FaultyLinks(function.Url);
        var bystanders = new Bystanders(issuer);

        // Format 2.0 would pass garbage on as the body, as API Gateway does. With few slots, one that is never freed stops the recovery.
        const string Settings = "type: lambda, payloadFormatVersion: '1.0', timeout: 2s, drainTimeout: 1s, maxConcurrency: 2";
        var integrations = links.Faults.Select(fault => $"{fault}: {{url: '{links.UrlOf(fault)}', {Settings}}}");
        var routes = links.Faults.Select(fault => $"ANY /{fault}: {{authorizer: none, integration: {fault}}}");
        await using var service = await Service.Start($$"""
            integrations:
              healthy: {type: lambda, url: "{{function.Url}}"}
              {{string.Join("\n  ", integrations)}}
            authorizers:
              {{bystanders.Authorizer}}
            defaults: {integration: healthy}
            routes:
              {{Bystanders.Routes}}
              {{string.Join("\n  ", routes)}}
            """);
        using var bridge = await BridgeClient.Of(service);
        await WaitUntilAllAnswer(bridge, links);

        await using (var load = await bystanders.Start(service))
        {
            links.Break();
            load.Add(async () => Assert.Equal("done", (await bridge.Send(Request.Get("/open"))).Body));
            foreach (var fault in links.Faults)
            {
                load.Add(() => ExpectServerError(bridge, Request.Get($"/{fault}"), body: null));
                load.Add(() => ExpectServerError(bridge, Request.Post($"/{fault}"), new byte[10]));
                load.Add(() => ExpectServerError(bridge, Request.Post($"/{fault}"), new byte[20_000]));
            }

            await load.WaitForAnswers(2);
            await load.Until(() => Task.FromResult(links.AllWereHit), "a call through each link");
        }

        Assert.False(links.HugeBodyWasSwallowed);
        await WaitUntilNothingIsHeld(service);
        links.Mend();
        await WaitUntilAllAnswer(bridge, links);
        Assert.DoesNotContain(service.Process.Output, line => line.Contains("internal_error"));
    }

    [Fact]
    public async Task BodyCutShortOrBadlyFramed_NeverReachesTheFunction_AndUsesUpItsTicket()
    {
        await using var function = await StubServer.Start();
        function.Reply(Done);
        await using var service = await Service.Start(WithFunction(function));
        using var bridge = await BridgeClient.Of(service);
        string[] brokenBodies =
        [
            "content-length: 10\r\n\r\n",
            "content-length: 10\r\n\r\nhalf",
            $"content-length: 1000000\r\n\r\n{new string('a', 500_000)}",
            "content-length: 10\r\nexpect: 100-continue\r\n\r\n",
            "transfer-encoding: chunked\r\n\r\n4\r\nhalf\r\n",
            "transfer-encoding: chunked\r\n\r\n4\r\nhalf\r\nnot a chunk\r\n",
            "transfer-encoding: chunked\r\n\r\nffffffffffffffffff\r\nhalf\r\n",
        ];

        var sent = 0;
        foreach (var isReset in new[] { false, true })
        {
            foreach (var body in brokenBodies)
            {
                var ticket = await bridge.Ticket(Request.Post("/a"));
                await using var connection = await StartPost(bridge, ticket, body);
                await Wait.Until(async () => (await service.ReadMetrics()).Sum("extauthz_bridge_tickets") == 0, "the ticket's use");
                HangUp(connection, isReset);

                var invocation = await service.WaitForEvent("invocation", ++sent);
                Assert.True(invocation["result"] is "incomplete_body" or "cancelled", $"{invocation} for {body[..20]}");
                Assert.Equal(403, (await bridge.Redeem(ticket, "whole"u8.ToArray())).Status);
            }
        }

        await WaitUntilNothingIsHeld(service);
        Assert.Empty(function.Requests);
        Assert.Equal("done", (await bridge.Send(Request.Post("/a"))).Body);
    }

    [Fact]
    public async Task ClientsHangUp_WhileTheFunctionRunsOrAnswers_AndOthersAreServed()
    {
        await using var function = await StubServer.Start();
        var release = function.Hold(new { statusCode = 200, body = new string('a', 3_000_000) });
        await using var service = await Service.Start(WithFunction(function));
        using var bridge = await BridgeClient.Of(service);
        List<NetworkStream> clients = [];
        for (var i = 0; i < 8; i++)
        {
            clients.Add(await StartPost(bridge, await bridge.Ticket(Request.Post("/a")), "content-length: 2\r\n\r\n{}"));
        }

        var patient = bridge.Send(Request.Post("/a"));
        await function.WaitForRequests(clients.Count + 1);
        HangUp(clients[0], isReset: true);
        HangUp(clients[1], isReset: true);
        HangUp(clients[2], isReset: false);
        HangUp(clients[3], isReset: false);
        await service.WaitForEvent("invocation", count: 4);
        release.SetResult();
        foreach (var client in clients[4..])
        {
            await client.ReadExactlyAsync(new byte[100]).AsTask().WaitAsync(Wait.Limit);
            HangUp(client, isReset: true);
        }

        Assert.Equal(3_000_000, (await patient).Bytes.Length);
        await WaitUntilNothingIsHeld(service);
        Assert.Equal(clients.Count + 1, function.Requests.Count);
        Assert.DoesNotContain(service.Log, entry => entry["level"] == "error");
    }

    private static async Task ExpectServerError(BridgeClient bridge, Request request, byte[]? body)
    {
        var reply = await bridge.Send(request, body);
        Assert.True(reply.Status is 500 or 503, $"{request} got {reply.Status}.");
        Assert.True((string?)reply.Json["message"] is "Internal Server Error" or "Service Unavailable", reply.Body);
    }

    private static async Task WaitUntilAllAnswer(BridgeClient bridge, FaultyLinks links)
    {
        foreach (var fault in links.Faults)
        {
            await Wait.Until(async () => (await bridge.Send(Request.Post($"/{fault}"))).Body == "done", $"an answer behind {fault}");
        }
    }

    private static Task WaitUntilNothingIsHeld(Service service) =>
        Wait.Until(async () => (await service.ReadMetrics()).Sum("extauthz_bridge_memory_bytes") == 0, "the memory to be released");

    private static async Task<NetworkStream> StartPost(BridgeClient bridge, string ticket, string rest)
    {
        var connection = await bridge.Connect();
        var text = $"POST / HTTP/1.1\r\nhost: a\r\n{BridgeClient.TicketHeader}: {ticket}\r\n{rest}";
        await connection.WriteAsync(Encoding.ASCII.GetBytes(text));
        return connection;
    }

    private static void HangUp(NetworkStream connection, bool isReset)
    {
        if (isReset)
        {
            connection.Socket.Close(timeout: 0);
        }

        connection.Dispose();
    }

    private static string WithFunction(StubServer function) => $$$"""
        integrations: {app: {type: lambda, url: "{{{function.Url}}}", timeout: 2m}}
        routes: {ANY /a: {authorizer: none, integration: app}}
        """;
}
