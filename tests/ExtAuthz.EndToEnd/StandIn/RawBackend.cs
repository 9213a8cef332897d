using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using ExtAuthz.Dev;

namespace ExtAuthz.EndToEnd.StandIn;

/// <summary>A backend that takes one request and keeps its bytes. It answers as the one behind Envoy did in the recording.</summary>
internal sealed class RawBackend : IDisposable
{
    private readonly Socket _listener = LoopbackSocket.Listen(0);
    private readonly CancellationTokenSource _disposed = new();

    /// <param name="usesTls">Serves <see cref="Certificate"/>.</param>
    /// <param name="onSlowRequest">Called for a path that ends in <c>/slow</c>, which gets no answer.</param>
    public RawBackend(bool usesTls, Action onSlowRequest) => _ = Serve(usesTls, onSlowRequest, _disposed.Token);

    /// <summary>Self-signed, for the name <c>localhost</c>.</summary>
    public static X509Certificate2 Certificate { get; } = CreateCertificate();

    public int Port => LoopbackSocket.PortOf(_listener);

    public WireMessage? Received { get; private set; }

    public void Dispose()
    {
        _disposed.Cancel();
        _disposed.Dispose();
        _listener.Dispose();
    }

    private static X509Certificate2 CreateCertificate()
    {
        var request = new CertificateRequest("CN=localhost", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));

        // Windows cannot serve a key that exists only in memory.
        return X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), password: null);
    }

    private static Task Answer(Stream stream, WireMessage request)
    {
        if (request["sec-websocket-key"] is { } key)
        {
            var handshake = Encoding.ASCII.GetBytes(key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11");
            var accept = Convert.ToBase64String(CryptographicOperations.HashData(HashAlgorithmName.SHA1, handshake));
            return WireMessage.Write(
                stream,
                ["HTTP/1.1 101 Switching Protocols", "upgrade: websocket", "connection: upgrade", $"sec-websocket-accept: {accept}"]);
        }

        var status = request.StartLine.Contains("/broken ") ? "502 Bad Gateway" : "200 OK";
        return WireMessage.Write(
            stream, [$"HTTP/1.1 {status}", "content-length: 2", "vary: accept-encoding", "access-control-allow-origin: *"], "ok");
    }

    private async Task Serve(bool usesTls, Action onSlowRequest, CancellationToken disposed)
    {
        try
        {
            await using var plain = new NetworkStream(await _listener.AcceptAsync(disposed), ownsSocket: true);
            await using Stream stream = usesTls ? new SslStream(plain) : plain;
            if (stream is SslStream tls)
            {
                await tls.AuthenticateAsServerAsync(Certificate);
            }

            Received = await WireMessage.Read(stream);
            if (Received.StartLine.Contains("/slow "))
            {
                onSlowRequest();
            }
            else
            {
                await Answer(stream, Received);
            }

            // A WebSocket gets its own bytes back.
            await stream.CopyToAsync(stream, disposed);
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or SocketException or AuthenticationException)
        {
            // The test has ended, or the proxy hung up.
        }
    }
}
