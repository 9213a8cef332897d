using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>A request as it arrived. The target is the path and query, still encoded.</summary>
internal sealed record StubRequest(string Method, string Target, HeaderList Headers, byte[] Bytes)
{
    public string Body => Encoding.UTF8.GetString(Bytes);

    public JsonNode Json => JsonNode.Parse(Bytes)!;
}

/// <summary>A loopback HTTP server that keeps what it is sent, and whose behaviour a test can switch at any time.</summary>
internal sealed class StubServer : IAsyncDisposable
{
    private readonly ConcurrentQueue<StubRequest> _requests = new();
    private LoopbackServer _server = null!;

    public string Url => _server.Url;

    public IReadOnlyList<StubRequest> Requests => [.. _requests];

    public Func<StubRequest, HttpResponse, Task> Handler { get; set; } = (_, response) => Send(response, "{}", 404);

    public static async Task<StubServer> Start(int port = 0)
    {
        var stub = new StubServer();
        stub._server = await LoopbackServer.Start(stub.Handle, port);
        return stub;
    }

    /// <summary>Sends a string as it is, and anything else as JSON.</summary>
    public static Task Send(HttpResponse response, object body, int status = 200)
    {
        response.StatusCode = status;
        response.ContentType = "application/json";
        return response.WriteAsync(body as string ?? JsonSerializer.Serialize(body));
    }

    public void Reply(object body, int status = 200) => Handler = (_, response) => Send(response, body, status);

    /// <summary>Takes requests and never answers them.</summary>
    public void Hang() => Handler = (_, response) => Task.Delay(Wait.Limit, response.HttpContext.RequestAborted);

    /// <summary>Keeps every request waiting until the test completes the result, and then answers with this body.</summary>
    public TaskCompletionSource Hold(object body)
    {
        var release = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Handler = async (_, response) =>
        {
            await release.Task.WaitAsync(Wait.Limit, response.HttpContext.RequestAborted);
            await Send(response, body);
        };
        return release;
    }

    public Task WaitForRequests(int count) => Wait.Until(() => _requests.Count >= count, $"{count} requests at the stub");

    public void Forget() => _requests.Clear();

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private async Task Handle(HttpContext http)
    {
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body);
        var request = new StubRequest(
            http.Request.Method,
            http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget,
            new HeaderList(http.Request.Headers.Select(header => (header.Key.ToLowerInvariant(), header.Value.ToString()))),
            body.ToArray());
        var handler = Handler;
        _requests.Enqueue(request);
        await handler(request, http.Response);
    }
}
