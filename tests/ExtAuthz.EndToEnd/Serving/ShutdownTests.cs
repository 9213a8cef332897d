using System.Net;
using System.Net.Sockets;
using System.Text;
using ExtAuthz.EndToEnd.Lambda;

namespace ExtAuthz.EndToEnd.Serving;

[Slow]
public sealed class ShutdownTests
{
    // Well below the 65 s for which the service waits for checks in flight, and the 60 s that the collector is given here.
    private static readonly TimeSpan Soon = TimeSpan.FromSeconds(20);

    private static readonly byte[] Http2Start = [.. "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"u8, 0, 0, 0, 4, 0, 0, 0, 0, 0];

    [Fact]
    public async Task HalfRequestsOnBothListeners_DoNotDelayTheExit_ButACheckInFlightIsAnswered()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs SIGTERM.");
        await using var function = await StubServer.Start();
        var release = function.Hold(Answers.Allow());
        await using var service = await Service.Start($$"""
            authorizers:
              custom: {type: lambda, url: "{{function.Url}}", timeout: 60s}
            routes:
              GET /a: {authorizer: custom}
            """);
        using var halfHeaders = await Connect(service.Admin, [.. "GET /healthz HTTP/1.1\r\nhost: a"u8]);
        using var halfBody = await Connect(service.Admin, [.. "POST /healthz HTTP/1.1\r\nhost: a\r\ncontent-length: 9\r\n\r\nab"u8]);
        using var halfPreface = await Connect(service.Listen, Http2Start[..10]);
        using var halfFrame = await Connect(service.Listen, [.. Http2Start, .. CheckHeadersFrame()[..20]]);
        using var noMessage = await Connect(service.Listen, [.. Http2Start, .. CheckHeadersFrame()]);
        var inFlight = service.Check("GET /a");
        await function.WaitForRequests(1);

        service.Process.Send(Signal.Terminate);
        await service.WaitForEvent("stopping");

        // Longer than the service waits when no check is in flight.
        await Assert.ThrowsAsync<TimeoutException>(() => inFlight.WaitAsync(TimeSpan.FromSeconds(2)));
        release.SetResult();

        Assert.Equal((200, "allowed"), (await inFlight).Outcome);
        Assert.Equal(0, await service.Process.WaitForExit().WaitAsync(Soon));
        Assert.Single(service.Log, entry => entry.Event == "decision");
    }

    [Fact]
    public async Task CollectorThatHangs_DoesNotDelayTheExit()
    {
        await using var collector = await StubServer.Start();
        collector.Hang();
        var options = new ServiceOptions
        {
            Environment = { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url, ["OTEL_EXPORTER_OTLP_TIMEOUT"] = "60000" },
        };
        await using var service = await Service.Start("routes: {GET /a: {authorizer: none}}", options);
        await service.Check("GET /a");

        Assert.Equal(0, await service.Stop().WaitAsync(Soon));
    }

    private static async Task<Socket> Connect(string address, byte[] bytes)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(IPEndPoint.Parse(address));
        await socket.SendAsync(bytes);
        return socket;
    }

    // A HEADERS frame that starts a check on stream 1, with each header as an HPACK literal.
    private static byte[] CheckHeadersFrame()
    {
        (string Name, string Value)[] headers =
        [
            (":method", "POST"),
            (":scheme", "http"),
            (":authority", "extauthz"),
            (":path", "/envoy.service.auth.v3.Authorization/Check"),
            ("content-type", "application/grpc"),
        ];
        var block = string.Concat(headers.Select(header => $"\0{WithLength(header.Name)}{WithLength(header.Value)}"));
        return [0, 0, (byte)block.Length, 1, 4, 0, 0, 0, 1, .. Encoding.ASCII.GetBytes(block)];

        static string WithLength(string text) => (char)text.Length + text;
    }
}
