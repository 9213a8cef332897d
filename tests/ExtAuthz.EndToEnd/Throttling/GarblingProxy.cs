using System.Net;
using System.Net.Sockets;
using System.Text;

namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>Stands before a real Redis on loopback, and on request answers in its place.</summary>
internal sealed class GarblingProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();

    public GarblingProxy(int redisPort)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = Serve(await _listener.AcceptTcpClientAsync(_stop.Token), redisPort);
            }
        });
    }

    public string Address => _listener.LocalEndpoint.ToString()!;

    /// <summary>While set, the answer to whatever is sent.</summary>
    public string? Garbage { get; set; }

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
    }

    private async Task Serve(TcpClient accepted, int redisPort)
    {
        using var client = accepted;
        using var redis = new TcpClient { NoDelay = client.NoDelay = true };
        await redis.ConnectAsync(IPAddress.Loopback, redisPort, _stop.Token);
        _ = redis.GetStream().CopyToAsync(client.GetStream(), _stop.Token);
        var buffer = new byte[16_384];
        while (await client.GetStream().ReadAsync(buffer, _stop.Token) is > 0 and var count)
        {
            await (Garbage is { } garbage
                ? client.GetStream().WriteAsync(Encoding.Latin1.GetBytes(garbage), _stop.Token)
                : redis.GetStream().WriteAsync(buffer.AsMemory(0, count), _stop.Token));
        }
    }
}
