using System.Net;
using System.Net.Sockets;
using System.Text;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>Checks for a function backend, and what Envoy and its clients then do with the tickets.</summary>
internal sealed class BridgeTraffic(IPEndPoint bridge) : IDisposable
{
    private const string TicketHeader = "x-auth-invocation";

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, MaxConnectionsPerServer = 8 });
    private readonly List<Task> _requests = [];

    public long Finished { get; private set; }

    /// <summary>The function echoes the body, and the ticket is then no good.</summary>
    public Check Used(Caller caller) => Allow(caller, ticket => _requests.Add(EchoAsync(ticket)));

    public Check CutOffMidBody(Caller caller) => Allow(caller, ticket => _requests.Add(HangUpAsync(ticket)));

    /// <summary>The ticket stays in the service until it expires.</summary>
    public static Check Abandoned(Caller caller) => Allow(caller, _ => { });

    /// <summary>Throws for the first wrong response so far.</summary>
    public void VerifyFinished()
    {
        foreach (var request in _requests.FindAll(request => request.IsCompleted))
        {
            request.GetAwaiter().GetResult();
            _requests.Remove(request);
            Finished++;
        }
    }

    public void VerifyAll()
    {
        Task.WhenAny(Task.WhenAll(_requests)).Wait();
        VerifyFinished();
    }

    public void Dispose() => _http.Dispose();

    private static Check Allow(Caller caller, Action<string> useTicket)
    {
        (string, string)[] headers = [("authorization", "Bearer " + caller.Token), ("content-type", "application/json")];
        var message = CheckMessage.For("POST", "/echo", headers);
        return new Check(message, new Expected(200, "allowed", ("x-auth-principal", caller.Subject)))
        {
            OnAnswer = answer => useTicket(answer.Header(TicketHeader)),
        };
    }

    // Each body is unlike any other, so that two requests that were mixed up would show.
    private static byte[] NewBody()
    {
        var item = $"{{\"id\":\"{Guid.NewGuid()}\",\"name\":\"Zo\u00eb\"}}\n";
        var items = Random.Shared.Next(100) switch
        {
            < 10 => 0,
            < 99 => Random.Shared.Next(1, 100),
            _ => Random.Shared.Next(1_000, 10_000),
        };
        return Encoding.UTF8.GetBytes($"[{string.Concat(Enumerable.Repeat(item, items))}]");
    }

    private async Task EchoAsync(string ticket)
    {
        var body = NewBody();
        var (status, echo) = await PostAsync(ticket, body);
        if (status != HttpStatusCode.OK || !echo.SequenceEqual(body))
        {
            throw new BenchmarkException($"wrong response: {(int)status} with {echo.Length} bytes, to a body of {body.Length} bytes");
        }

        if (await PostAsync(ticket, []) is { Status: not HttpStatusCode.Forbidden } again)
        {
            throw new BenchmarkException($"wrong response: {(int)again.Status}, to a used ticket");
        }
    }

    private async Task<(HttpStatusCode Status, byte[] Body)> PostAsync(string ticket, byte[] body)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"http://{bridge}/echo") { Content = new ByteArrayContent(body) };
        request.Headers.Add(TicketHeader, ticket);
        using var response = await _http.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsByteArrayAsync());
    }

    private async Task HangUpAsync(string ticket)
    {
        using var socket = new Socket(bridge.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(bridge);
        var head = $"POST /echo HTTP/1.1\r\nhost: a\r\n{TicketHeader}: {ticket}\r\ncontent-length: 100000\r\n\r\n";
        await socket.SendAsync(Encoding.ASCII.GetBytes(head + new string('a', 20_000)));
    }
}
