using System.Net;
using System.Net.Sockets;
using System.Text;

namespace ExtAuthz.EndToEnd.Faults;

/// <summary>
/// A TCP proxy on loopback in front of a real server, which a test can break and mend. Mending leaves a connection that has met the
/// fault as it is, so the service has to give it up by itself.
/// </summary>
internal sealed class FaultyLink : IDisposable
{
    public const int HugeBytes = 500_000_000;

    // Good for a Lambda authorizer, an introspection endpoint, userInfo and a function backend alike.
    private const string AllowingJson =
        """{"isAuthorized":true,"active":true,"aud":"api","sub":"alice","email_verified":true,"statusCode":200}""";

    private readonly CancellationTokenSource _end = new();
    private readonly IPEndPoint _server;
    private readonly Func<int, string> _head;
    private readonly string _cutShortAnswer;

    // Bound but never listened on, so that nothing else can take the port while the link refuses.
    private readonly Socket _reservation = Bind(0);
    private Socket? _listener;
    private CancellationTokenSource _open = new();
    private volatile Func<NetworkStream, Task>? _misbehave;
    private int _hits;

    private FaultyLink(IPEndPoint server, Func<int, string> head, string cutShortAnswer)
    {
        _server = server;
        _head = head;
        _cutShortAnswer = cutShortAnswer;
        Mend();
    }

    public string Address => $"{_reservation.LocalEndPoint}";

    public string Url => $"http://{Address}";

    /// <summary>Whether the service has met the current fault. A refused connection leaves no trace, so that one counts as met.</summary>
    public bool WasHit => _listener is null || Volatile.Read(ref _hits) > 0;

    /// <summary>Whether the service has read a tenth of a huge answer, which is far more than socket buffers hold.</summary>
    public bool HugeBodyWasSwallowed { get; private set; }

    // The usual head leaves the length unsaid, so that only reading shows it.
    public static FaultyLink ToHttp(string url) => new(
        IPEndPoint.Parse(new Uri(url).Authority),
        _ => "HTTP/1.1 200 OK\r\ncontent-type: application/json\r\nconnection: close\r\n\r\n",
        "HTTP/1.1 200 OK\r\ncontent-type: application/json\r\ncontent-length: 1000\r\n\r\n" + AllowingJson);

    public static FaultyLink ToRedis(RedisServer redis) => new(IPEndPoint.Parse(redis.Address), length => $"${length}\r\n", "*2\r\n:0\r\n");

    public void Break(Fault fault)
    {
        Volatile.Write(ref _hits, 0);
        _misbehave = client => Misbehave(fault, client);
        if (fault == Fault.Refuse)
        {
            Close();
        }
    }

    public void Mend()
    {
        _misbehave = null;
        if (_listener is null)
        {
            _open = CancellationTokenSource.CreateLinkedTokenSource(_end.Token);
            _listener = Bind(((IPEndPoint)_reservation.LocalEndPoint!).Port);
            _listener.Listen();
            _ = Accept(_listener, _open.Token);
        }
    }

    public void Dispose()
    {
        _end.Cancel();
        Close();
        _reservation.Dispose();
    }

    private static Socket Bind(int port)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
        return socket;
    }

    private void Close()
    {
        _open.Cancel();
        _listener?.Dispose();
        _listener = null;
    }

    // This and Carry end by an exception when a socket closes. Nobody awaits them: the service's answers are what is judged.
    private async Task Accept(Socket listener, CancellationToken open)
    {
        while (true)
        {
            _ = Carry(await listener.AcceptAsync(open), open);
        }
    }

    private async Task Carry(Socket accepted, CancellationToken open)
    {
        await using var client = new NetworkStream(accepted, ownsSocket: true);
        using var server = new TcpClient { NoDelay = true };
        await server.ConnectAsync(_server, open);
        var upstream = server.GetStream();
        var answers = upstream.CopyToAsync(client, open);
        var buffer = new byte[16_384];
        for (int count; (count = await client.ReadAsync(buffer, open)) > 0;)
        {
            if (_misbehave is { } misbehave)
            {
                Interlocked.Increment(ref _hits);
                server.Close();
                await Task.WhenAny(answers);
                var hungUp = client.CopyToAsync(Stream.Null, open);
                await Task.WhenAny(misbehave(client), hungUp);
                accepted.Shutdown(SocketShutdown.Send);
                await hungUp;
                return;
            }

            await upstream.WriteAsync(buffer.AsMemory(0, count), open);
        }
    }

    private async Task Misbehave(Fault fault, NetworkStream client)
    {
        var noise = new byte[1_000];
        new Random(1).NextBytes(noise);
        byte[] Head(int length) => Encoding.ASCII.GetBytes(_head(length));
        switch (fault)
        {
            case Fault.Hang:
                await Task.Delay(Timeout.Infinite, _end.Token);
                break;
            case Fault.Drip:
                await client.WriteAsync(Head(1_000_000));
                using (var drops = new PeriodicTimer(TimeSpan.FromMilliseconds(10)))
                {
                    while (await drops.WaitForNextTickAsync(_end.Token))
                    {
                        await client.WriteAsync(" "u8.ToArray());
                    }
                }

                break;
            case Fault.Reset:
                client.Socket.Close(timeout: 0);
                break;
            case Fault.CutShort:
                await client.WriteAsync(Encoding.ASCII.GetBytes(_cutShortAnswer));
                break;
            case Fault.Garbage:
                await client.WriteAsync(noise);
                break;
            case Fault.GarbageBody:
                await client.WriteAsync((byte[])[.. Head(noise.Length), .. noise, .. "\r\n"u8]);
                break;
            case Fault.HugeBody:
                await client.WriteAsync(Head(HugeBytes));
                var spaces = Encoding.ASCII.GetBytes(new string(' ', 50_000));
                for (var sent = 0; sent < HugeBytes; sent += spaces.Length)
                {
                    await client.WriteAsync(spaces);
                    HugeBodyWasSwallowed |= sent > HugeBytes / 10;
                }

                break;
        }
    }
}
