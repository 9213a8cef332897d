using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.StandIn;

/// <summary>
/// A connection pool for each backend, like Envoy's clusters. The pool chooses the address and does the TLS handshake itself:
/// left alone, .NET would verify the certificate against the <c>host</c> header, which the client wrote.
/// </summary>
internal sealed class BackendClients : IDisposable
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan IdleConnectionTimeout = TimeSpan.FromSeconds(4);

    private readonly ConcurrentDictionary<Backend, HttpMessageInvoker> _clients = new();

    public HttpMessageInvoker For(Backend backend) => _clients.GetOrAdd(backend, Create);

    public void Dispose()
    {
        foreach (var client in _clients.Values)
        {
            client.Dispose();
        }
    }

    private static HttpMessageInvoker Create(Backend backend) => new(new SocketsHttpHandler
    {
        ConnectCallback = (_, cancellation) => ConnectAsync(backend, cancellation),
        ConnectTimeout = ConnectTimeout,
        PooledConnectionIdleTimeout = IdleConnectionTimeout,
        UseProxy = false,
        UseCookies = false,
        AllowAutoRedirect = false,
        AutomaticDecompression = DecompressionMethods.None,
        ActivityHeadersPropagator = null,
        RequestHeaderEncodingSelector = (_, _) => Encoding.Latin1,
        ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
    });

    private static async ValueTask<Stream> ConnectAsync(Backend backend, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(await ResolveAsync(backend.Address.Host, cancellation), backend.Address.Port, cancellation);
            var stream = new NetworkStream(socket, ownsSocket: true);
            if (backend.TlsRoots is null)
            {
                return stream;
            }

            var tls = new SslStream(stream);
            await tls.AuthenticateAsClientAsync(TlsOptionsFor(backend), cancellation);
            return tls;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    // As with Envoy's V4_PREFERRED, IPv6 is used only for a name that has no IPv4 address.
    private static async Task<IPAddress> ResolveAsync(string host, CancellationToken cancellation)
    {
        var addresses = IPAddress.TryParse(host, out var literal) ? [literal] : await Dns.GetHostAddressesAsync(host, cancellation);
        return Array.Find(addresses, address => address.AddressFamily == AddressFamily.InterNetwork) ?? addresses[0];
    }

    private static SslClientAuthenticationOptions TlsOptionsFor(Backend backend)
    {
        var options = new SslClientAuthenticationOptions { TargetHost = backend.Address.Host };
        if (backend.Protocol == BackendProtocol.Http2)
        {
            options.ApplicationProtocols = [SslApplicationProtocol.Http2];
        }

        // The default is a path in Envoy's image. Here it means this system's roots, wherever they are.
        if (backend.TlsRoots != Backend.SystemRoots)
        {
            options.CertificateChainPolicy = TrustOnly(backend.TlsRoots!);
        }

        return options;
    }

    private static X509ChainPolicy TrustOnly(string caFile)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        try
        {
            policy.CustomTrustStore.ImportFromPemFile(caFile);
            return policy;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new AuthenticationException($"its `caFile` {SafeText.Quote(caFile)} cannot be read");
        }
    }
}
