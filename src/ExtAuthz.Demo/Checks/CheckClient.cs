using System.Net.Sockets;
using Envoy.Service.Auth.V3;
using ExtAuthz.Demo.Hosting;
using Grpc.Core;
using Grpc.Net.Client;

namespace ExtAuthz.Demo.Checks;

/// <summary>Sends checks over gRPC, as Envoy does, to <c>HOST:PORT</c> or <c>unix:PATH</c>.</summary>
internal sealed class CheckClient : IDisposable
{
    private readonly Authorization.AuthorizationClient _client;

    public CheckClient(string address)
    {
        var handler = new SocketsHttpHandler { UseProxy = false, EnableMultipleHttp2Connections = true, ActivityHeadersPropagator = null };
        if (address.StartsWith("unix:", StringComparison.Ordinal))
        {
            var socketFile = new UnixDomainSocketEndPoint(address["unix:".Length..]);
            handler.ConnectCallback = (_, cancel) => Connect(socketFile, cancel);
            address = "localhost";
        }

        Channel = GrpcChannel.ForAddress($"http://{address}", new GrpcChannelOptions { HttpHandler = handler, DisposeHttpClient = true });
        _client = new Authorization.AuthorizationClient(Channel);
    }

    public GrpcChannel Channel { get; }

    public async Task<Answer> Check(
        CheckRequest check, IEnumerable<(string, string)> callHeaders, TimeSpan? timeout = null, CancellationToken cancel = default)
    {
        var metadata = new Metadata();
        foreach (var (name, value) in callHeaders)
        {
            metadata.Add(name, value);
        }

        return new Answer(check, await _client.CheckAsync(check, metadata, DateTime.UtcNow + (timeout ?? Wait.Limit), cancel));
    }

    public void Dispose() => Channel.Dispose();

    private static async ValueTask<Stream> Connect(UnixDomainSocketEndPoint socketFile, CancellationToken cancel)
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            await socket.ConnectAsync(socketFile, cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
