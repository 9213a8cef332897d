using System.Net;
using System.Net.Sockets;
using System.Text;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>A proxy on loopback in front of a real Redis. It can delay commands, or answer them itself.</summary>
internal sealed class RedisProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly int _redisPort;

    public RedisProxy(int redisPort)
    {
        _redisPort = redisPort;
        _listener.Start();
        _ = Task.Run(Accept);
    }

    public string Address => _listener.LocalEndpoint.ToString()!;

    public TimeSpan Latency { get; set; }

    /// <summary>While set, it is the answer to whatever is sent.</summary>
    public string? FakeAnswer { get; set; }

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
    }

    // This and Serve end by an exception when a socket closes.
    private async Task Accept()
    {
        while (true)
        {
            _ = Serve(await _listener.AcceptTcpClientAsync(_stop.Token));
        }
    }

    private async Task Serve(TcpClient accepted)
    {
        using var client = accepted;
        client.NoDelay = true;
        using var redis = new TcpClient { NoDelay = true };
        await redis.ConnectAsync(IPAddress.Loopback, _redisPort, _stop.Token);
        _ = redis.GetStream().CopyToAsync(client.GetStream(), _stop.Token);

        var buffer = new byte[65_536];
        while (await client.GetStream().ReadAsync(buffer, _stop.Token) is var count && count > 0)
        {
            await Task.Delay(Latency, _stop.Token);
            if (FakeAnswer is { } answer)
            {
                await client.GetStream().WriteAsync(Encoding.Latin1.GetBytes(answer), _stop.Token);
            }
            else
            {
                await redis.GetStream().WriteAsync(buffer.AsMemory(0, count), _stop.Token);
            }
        }
    }
}
