using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>What the bridge answered.</summary>
internal sealed record BridgeReply(int Status, ILookup<string, string> Headers, byte[] Bytes)
{
    public string Body => Encoding.UTF8.GetString(Bytes);

    public JsonNode Json => JsonNode.Parse(Bytes)!;
}

/// <summary>Does Envoy's part for a function backend: it checks a request, and proxies an allowed one to the service's bridge.</summary>
internal sealed class BridgeClient : IDisposable
{
    public const string TicketHeader = "x-auth-invocation";

    private const string UnixPrefix = "unix:";

    private readonly Service _service;
    private readonly EndPoint _address;
    private readonly HttpClient _http;

    private BridgeClient(Service service, string address)
    {
        _service = service;
        _address = address.StartsWith(UnixPrefix, StringComparison.Ordinal)
            ? new UnixDomainSocketEndPoint(address[UnixPrefix.Length..])
            : IPEndPoint.Parse(address);
        _http = new HttpClient(new SocketsHttpHandler
        {
            ConnectCallback = async (_, _) => await Connect(),
            UseProxy = false,
            UseCookies = false,
            AllowAutoRedirect = false,
            RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,
            ResponseHeaderEncodingSelector = (_, _) => Encoding.UTF8,
        });
        _http.Timeout = Wait.Limit;
    }

    /// <summary>Waits until the bridge has opened this many times.</summary>
    public static async Task<BridgeClient> Of(Service service, int count = 1) =>
        new(service, (await service.WaitForEvent("bridge_listening", count))["functions"]!);

    public async Task<NetworkStream> Connect()
    {
        var socket = new Socket(_address.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        await socket.ConnectAsync(_address);
        return new NetworkStream(socket, ownsSocket: true);
    }

    public async Task<string> Ticket(Request request) => TicketOf(await _service.Check(request));

    /// <summary>The check does not get the body, unless the request holds it too.</summary>
    public async Task<BridgeReply> Send(Request request, byte[]? body = null)
    {
        var answer = await _service.Check(request);
        _ = TicketOf(answer);
        return await Proxy(request.Method, answer.Backend.Target, answer.Backend.Headers, body ?? request.Body);
    }

    public Task<BridgeReply> Redeem(string ticket, byte[]? body = null) => Proxy("POST", "/", [(TicketHeader, ticket)], body);

    public async Task<BridgeReply> Proxy(string method, string target, IEnumerable<(string Name, string Value)> headers, byte[]? body)
    {
        var url = new Uri("http://bridge" + target, new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });
        using var message = new HttpRequestMessage(new HttpMethod(method), url);
        message.Content = body is null ? null : new ByteArrayContent(body);
        foreach (var (name, value) in headers)
        {
            message.Headers.TryAddWithoutValidation(name, value);
        }

        using var response = await _http.SendAsync(message);
        var lines =
            from header in response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
            from value in header.Value
            select (Name: header.Key.ToLowerInvariant(), Value: value);
        var bytes = await response.Content.ReadAsByteArrayAsync();
        return new BridgeReply((int)response.StatusCode, lines.ToLookup(line => line.Name, line => line.Value), bytes);
    }

    public void Dispose() => _http.Dispose();

    private string TicketOf(Answer answer)
    {
        Assert.True(answer.Allowed, $"{answer}");
        Assert.Equal("$functions", answer.Metadata["backend"]);
        var ticket = answer.Backend.Headers[TicketHeader]!;
        _service.Secrets.Add(ticket);
        return ticket;
    }
}
