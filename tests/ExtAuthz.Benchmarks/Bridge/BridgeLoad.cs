using System.Net;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Bridge;

/// <summary>Does Envoy's part for one route of function backends: the checks, and the requests that follow them.</summary>
internal sealed class BridgeLoad(string path, byte[] body, int answerBytes) : IDisposable
{
    private const string TicketHeader = "x-auth-invocation";
    private const int Connections = 32;

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(60) };

    public List<string> GetTickets(CheckConnection service, int count)
    {
        List<string> tickets = [];
        var message = CheckMessage.For("POST", path, [("content-type", "application/json"), ("content-length", $"{body.Length}")]);
        var check = new Check(message, new Expected(200, "allowed"))
        {
            OnAnswer = answer => tickets.Add(answer.OkResponse.Headers.Single(option => option.Header.Key == TicketHeader).Header.Value),
        };
        service.SendAll([.. Enumerable.Repeat(check, count)]);
        return tickets;
    }

    /// <summary>Sends one request for each ticket, and verifies each response.</summary>
    public void Send(IPEndPoint server, IEnumerable<string> tickets)
    {
        var url = new Uri($"http://{server}{path}");
        var options = new ParallelOptions { MaxDegreeOfParallelism = Connections };
        Parallel.ForEachAsync(tickets, options, (ticket, _) => SendAsync(url, ticket)).GetAwaiter().GetResult();
    }

    public void Dispose() => _http.Dispose();

    private async ValueTask SendAsync(Uri url, string ticket)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new ByteArrayContent(body) };
        request.Content.Headers.ContentType = new("application/json");
        foreach (var (name, value) in CheckMessage.UsualHeaders().Append((TicketHeader, ticket)))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var response = await _http.SendAsync(request);
        var answer = await response.Content.ReadAsByteArrayAsync();
        if (response.StatusCode != HttpStatusCode.OK || answer.Length < answerBytes)
        {
            throw new BenchmarkException($"wrong response on {path}: {(int)response.StatusCode}, with {answer.Length} bytes");
        }
    }
}
