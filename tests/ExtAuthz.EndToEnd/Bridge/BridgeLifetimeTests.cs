using System.Net;
using System.Net.Sockets;
using System.Text;
using ExtAuthz.EndToEnd.Reload;

namespace ExtAuthz.EndToEnd.Bridge;

[Slow]
public sealed class BridgeLifetimeTests
{
    private const string MockOnly = "integrations: {app: {type: mock}}\nroutes: {ANY /a: {authorizer: none, integration: app}}";

    [Fact]
    public async Task Bridge_IsOpenOnlyWhileAConfigOrATicketNeedsIt()
    {
        await using var function = await StubServer.Start();
        function.Reply("\"done\"");
        await using var service = await Service.Start(MockOnly);
        Assert.DoesNotContain(service.Log, entry => entry.Event == "bridge_listening");

        await service.Reload(WithFunction(function));
        using var bridge = await BridgeClient.Of(service);
        var ticket = await bridge.Ticket(Request.Get("/a"));
        await service.Reload(MockOnly);

        // Longer than an idle bridge takes to close.
        await Assert.ThrowsAsync<TimeoutException>(() => service.WaitForEvent("bridge_closed").WaitAsync(TimeSpan.FromSeconds(1)));
        Assert.Equal("done", (await bridge.Redeem(ticket)).Body);
        await service.WaitForEvent("bridge_closed");
        await Assert.ThrowsAsync<SocketException>(bridge.Connect);

        await service.Reload(WithFunction(function));
        using var reopened = await BridgeClient.Of(service, count: 2);
        Assert.Equal("done", (await reopened.Send(Request.Get("/a"))).Body);
    }

    [Fact]
    public async Task AddressInUse_FailsTheReloadOrTheStart()
    {
        await using var function = await StubServer.Start();
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        await using var service = await Service.Start(MockOnly, new() { Arguments = ["--functions", $"{taken.LocalEndpoint}"] });

        var reload = await service.After(() => service.Rewrite(WithFunction(function)));
        var start = await Cli.RunWith(
            WithFunction(function), "serve", "--listen", "127.0.0.1:0", "--admin", "127.0.0.1:0", "--functions", $"{taken.LocalEndpoint}");

        Assert.Equal("reload_failed", reload.Event);
        Assert.Contains("check --functions", reload.ToString());
        Assert.False((await service.Check("GET /a")).Allowed);
        Assert.Equal(2, start.ExitCode);
        Assert.Contains("the function bridge cannot listen", start.Stderr);
    }

    [Fact]
    public async Task Sigterm_LetsACallInFlightAndAFreshTicketFinish_OnAUnixSocket()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs SIGTERM.");
        await using var function = await StubServer.Start();
        var release = function.Hold("\"done\"");
        using var folder = new TempFolder();
        var options = new ServiceOptions { Folder = folder, Arguments = ["--functions", $"unix:{folder.PathOf("bridge.sock")}"] };
        await using var service = await Service.Start(WithFunction(function), options);
        using var bridge = await BridgeClient.Of(service);
        var inFlight = bridge.Send(Request.Get("/a"));
        await function.WaitForRequests(1);
        var ticket = await bridge.Ticket(Request.Get("/a"));

        service.Process.Send(Signal.Terminate);
        await service.WaitForEvent("stopping");
        var late = bridge.Redeem(ticket);

        // Longer than the service waits when nothing is in flight.
        await Assert.ThrowsAsync<TimeoutException>(() => inFlight.WaitAsync(TimeSpan.FromSeconds(4)));
        release.SetResult();

        Assert.Equal(("done", "done"), ((await inFlight).Body, (await late).Body));
        Assert.Equal(0, await service.Process.WaitForExit());
    }

    [Fact]
    public async Task ShadowMode_CallsTheFunctionForADeniedRequest_WithNoCaller()
    {
        await using var function = await StubServer.Start();
        function.Reply("\"done\"");
        await using var issuer = await LocalIssuer.Start();
        var config = WithFunction(function).Replace("authorizer: none", "authorizer: users")
            + $"\nauthorizers: {{users: {{type: jwt, issuer: '{issuer.Url}', audience: api}}}}";
        await using var service = await Service.Start(config, new() { Arguments = ["--shadow"] });
        using var bridge = await BridgeClient.Of(service);

        var reply = await bridge.Send(Request.Get("/a").Bearer(issuer.Mint(new { aud = "another" })));

        Assert.Equal("done", reply.Body);
        Assert.Null(Assert.Single(function.Requests).Json["requestContext"]!["authorizer"]);
    }

    [Fact]
    public async Task StalledUploads_FillOnlyTheirShare_AndChecksAndSmallRequestsGoOn()
    {
        await using var function = await StubServer.Start();
        function.Reply("\"done\"");
        await using var service = await Service.Start(WithFunction(function));
        using var bridge = await BridgeClient.Of(service);
        var mostOfABody = new byte[4_000_000];
        List<NetworkStream> uploads = [];
        for (var i = 0; i < 40; i++)
        {
            uploads.Add(await StartPost(bridge, contentLength: 4_500_000));
            await uploads[i].WriteAsync(mostOfABody);
        }

        using var last = new StreamReader(uploads[^1]);
        Assert.StartsWith("HTTP/1.1 503", await last.ReadLineAsync().WaitAsync(Wait.Limit));
        Assert.InRange(await HeldBytes(service), 10_000_000, 100_000_000);
        Assert.Equal("done", (await bridge.Send(Request.Post("/a"), new byte[1000])).Body);

        uploads.ForEach(upload => upload.Dispose());
        await Wait.Until(async () => await HeldBytes(service) == 0, "the memory to be released");
        Assert.Single(function.Requests);
    }

    [Fact]
    public async Task FastUploads_AllAtOnce_FitASmallHeap()
    {
        await using var function = await StubServer.Start();
        function.Reply("\"done\"");
        var smallHeap = new ServiceOptions { Environment = new() { ["DOTNET_GCHeapHardLimit"] = $"0x{80_000_000:x}" } };
        await using var service = await Service.Start(WithFunction(function), smallHeap);
        using var bridge = await BridgeClient.Of(service);
        var body = new byte[2_000_000];
        var tickets = await Task.WhenAll(Enumerable.Range(0, 300).Select(_ => bridge.Ticket(Request.Post("/a"))));

        await Task.WhenAll(tickets.Select(ticket => Upload(bridge, ticket, body)));

        await Wait.Until(async () => await HeldBytes(service) == 0, "the memory to be released");
        Assert.Equal("done", (await bridge.Send(Request.Post("/a"), body)).Body);
        Assert.DoesNotContain(service.Process.Output, line => line.Contains(nameof(OutOfMemoryException)));
    }

    private static async Task Upload(BridgeClient bridge, string ticket, byte[] body)
    {
        try
        {
            await bridge.Redeem(ticket, body);
        }
        catch (HttpRequestException)
        {
            // After a 503, Kestrel reads the rest of a body for only a few seconds.
        }
    }

    [Fact]
    public async Task StalledUploadAndDownload_AreEnded_AndReleaseTheirMemory()
    {
        await using var function = await StubServer.Start();
        function.Reply($"\"{new string('a', 6_000_000)}\"");
        using var folder = new TempFolder();

        // A Unix socket buffers too little to take the whole answer.
        var options = new ServiceOptions { Folder = folder, Arguments = ["--functions", $"unix:{folder.PathOf("bridge.sock")}"] };
        await using var service = await Service.Start(WithFunction(function), options);
        using var bridge = await BridgeClient.Of(service);
        await using var download = await StartPost(bridge, contentLength: 0);
        await service.WaitForEvent("invocation");
        Assert.InRange(await HeldBytes(service), 6_000_000, 7_000_000);
        using var upload = new StreamReader(await StartPost(bridge, contentLength: 10));

        Assert.StartsWith("HTTP/1.1 408", await upload.ReadLineAsync().WaitAsync(Wait.Limit));
        await Wait.Until(async () => await HeldBytes(service) == 0, "the memory to be released");
    }

    /// <summary>Sends an allowed request's headers, and none of its body.</summary>
    private static async Task<NetworkStream> StartPost(BridgeClient bridge, int contentLength)
    {
        var ticket = await bridge.Ticket(Request.Post("/a"));
        var connection = await bridge.Connect();
        var head = $"POST / HTTP/1.1\r\nhost: a\r\n{BridgeClient.TicketHeader}: {ticket}\r\ncontent-length: {contentLength}\r\n\r\n";
        await connection.WriteAsync(Encoding.ASCII.GetBytes(head));
        return connection;
    }

    private static async Task<double> HeldBytes(Service service) => (await service.ReadMetrics()).Sum("extauthz_bridge_memory_bytes");

    private static string WithFunction(StubServer function) =>
        MockOnly.Replace("type: mock", $"type: lambda, url: '{function.Url}', timeout: 2m");
}
