using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace ExtAuthz.Tests.Harness;

/// <summary>A loopback stand-in for an issuer or a function, with an answer for each path that a test can change at any time.</summary>
internal sealed class StubServer : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<string, Task<string>> _answers = [];
    private readonly ConcurrentQueue<(string Path, string Head)> _requests = [];

    public StubServer()
    {
        _listener.Start();
        Url = $"http://{_listener.LocalEndpoint}";
        _ = Task.Run(AcceptAsync);
    }

    public string Url { get; }

    /// <summary>The request line and headers of the last call.</summary>
    public string LastHead => _requests.Last().Head;

    public int Calls(string path) => _requests.Count(request => request.Path == path);

    public void Answer(string path, string body, int status = 200, string headers = "") =>
        _answers[path] = Task.FromResult(Http(body, status, headers));

    /// <summary>Keeps every call waiting until the test calls the result.</summary>
    public Action Hold(string path, string body)
    {
        var answer = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        _answers[path] = answer.Task;
        return () => answer.SetResult(Http(body, 200, ""));
    }

    public void Dispose() => _listener.Dispose();

    private static string Http(string body, int status, string headers) =>
        $"HTTP/1.1 {status} Stub\r\n{headers}connection: close\r\ncontent-length: {Encoding.UTF8.GetByteCount(body)}\r\n\r\n{body}";

    // Both loops end by an exception that nobody needs, once the listener is closed or a client has hung up.
    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptTcpClientAsync());
        }
    }

    private async Task ServeAsync(TcpClient client)
    {
        using var connection = client;
        using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
        List<string> head = [];
        while (await reader.ReadLineAsync() is { Length: > 0 } line)
        {
            head.Add(line);
        }

        if (head.Find(line => line.StartsWith("content-length:", StringComparison.OrdinalIgnoreCase)) is { } length)
        {
            await reader.ReadBlockAsync(new char[int.Parse(length.Split(':')[1], CultureInfo.InvariantCulture)]);
        }

        var path = head[0].Split(' ')[1];
        var answer = _answers.GetValueOrDefault(path) ?? Task.FromResult(Http("", 404, ""));
        _requests.Enqueue((path, string.Join('\n', head)));
        await client.GetStream().WriteAsync(Encoding.UTF8.GetBytes(await answer.WaitAsync(Wait.Limit)));
    }
}
