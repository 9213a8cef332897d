using System.Collections.Concurrent;
using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Tests.Outbound;

/// <summary>The fetcher against a server whose bytes and closes are scripted, one step for each request.</summary>
public sealed class ConnectionTests : IDisposable
{
    private const string Body = "the event";

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<Action<Socket>> _script = [];
    private readonly ConcurrentQueue<string> _bodies = [];
    private readonly Fetcher _fetcher = new(new TransportSecurity(Roots: null, InsecureHttp: false, Fingerprint: ""));

    public ConnectionTests()
    {
        _listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public void Dispose() => _listener.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task IdleConnection_ClosedAsACallIsSent_IsRetried(bool isReset)
    {
        Script(Answer, isReset ? Reset : Close, Answer);
        await Post();

        Assert.Equal(200, (await Post()).Status);

        Assert.Equal([Body, Body, Body], _bodies);
    }

    [Fact]
    public async Task Retry_HappensOnce()
    {
        Script(Close, Close, Answer);

        var error = await Assert.ThrowsAsync<FetchException>(() => Post());

        Assert.Equal(("it closed the connection without an answer", 2), (error.Message, _bodies.Count));
    }

    [Theory]
    [InlineData("H")]
    [InlineData("HTTP/1.1 200 OK\r\n")]
    [InlineData("HTTP/1.1 200 OK\r\ncontent-length: 5\r\n\r\n")]
    public async Task AnswerThatWasCutShort_IsNotRetried(string start)
    {
        Script(socket => SendAndClose(socket, start), Answer);

        await Assert.ThrowsAsync<FetchException>(() => Post());

        Assert.Single(_bodies);
    }

    [Fact]
    public async Task CallThatNobodyWaitsFor_IsNotRetried()
    {
        Script(Close, Answer);

        await Assert.ThrowsAsync<FetchException>(() => Post(noRetry: new CancellationToken(canceled: true)));

        Assert.Single(_bodies);
    }

    [Fact]
    public async Task CompressedAnswer_IsLimitedByItsDecompressedSize()
    {
        Script(socket => SendZeros(socket, Fetcher.MaxBytes), socket => SendZeros(socket, Fetcher.MaxBytes + 1));

        Assert.Equal(new byte[Fetcher.MaxBytes], (await Post()).Body);
        var error = await Assert.ThrowsAsync<FetchException>(() => Post());

        Assert.Equal("its answer is larger than 1 MB", error.Message);
    }

    private static void Answer(Socket socket) => socket.Send("HTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n"u8);

    private static void Close(Socket socket) => socket.Shutdown(SocketShutdown.Both);

    private static void Reset(Socket socket) => socket.Close(timeout: 0);

    private static void SendAndClose(Socket socket, string text)
    {
        socket.Send(Encoding.ASCII.GetBytes(text));
        Close(socket);
    }

    private static void SendZeros(Socket socket, int count)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(new byte[count]);
        }

        socket.Send(Encoding.ASCII.GetBytes($"HTTP/1.1 200 OK\r\ncontent-encoding: gzip\r\ncontent-length: {compressed.Length}\r\n\r\n"));
        socket.Send(compressed.ToArray());
    }

    private void Script(params Action<Socket>[] steps) => Array.ForEach(steps, _script.Enqueue);

    private async Task<Fetched> Post(CancellationToken noRetry = default)
    {
        using var timeout = new CancellationTokenSource(Wait.Limit);
        using var request = new HttpRequestMessage(HttpMethod.Post, $"http://{_listener.LocalEndpoint}");
        request.Content = new ReadOnlyMemoryContent(Encoding.ASCII.GetBytes(Body));
        return await _fetcher.SendAsync(request, answerMemory: null, timeout.Token, noRetry);
    }

    // Both loops end with an exception that nobody needs, once their socket is closed.
    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptSocketAsync());
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        using var reader = new StreamReader(new NetworkStream(socket, ownsSocket: true));
        while (await reader.ReadLineAsync() is { } line)
        {
            if (line.Length == 0 && _script.TryDequeue(out var step))
            {
                var body = new char[Body.Length];
                await reader.ReadBlockAsync(body);
                _bodies.Enqueue(new string(body));
                step(socket);
            }
        }
    }
}
