using System.Net;
using System.Security.Cryptography.X509Certificates;

namespace ExtAuthz.Core.Outbound;

/// <summary>The connection settings of every outbound HTTP call.</summary>
internal static class HttpHandlers
{
    public static SocketsHttpHandler Create(TransportSecurity security, bool reusesConnections, TimeSpan? idleTimeout = null)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            AutomaticDecompression = DecompressionMethods.All,
            PlaintextStreamFilter = (context, _) => ValueTask.FromResult<Stream>(new AnswerTrackingStream(context.PlaintextStream)),
            UseCookies = false,
            ActivityHeadersPropagator = null,
            Proxy = new ProxyExceptForLoopback(),
            ConnectTimeout = TimeSpan.FromSeconds(10),

            // Reconnect now and then, to pick up DNS changes.
            PooledConnectionLifetime = reusesConnections ? TimeSpan.FromMinutes(5) : TimeSpan.Zero,
            PooledConnectionIdleTimeout = idleTimeout ?? TimeSpan.FromMinutes(1),
        };
        if (security.Roots is { } roots)
        {
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            policy.CustomTrustStore.AddRange(roots);
            handler.SslOptions.CertificateChainPolicy = policy;
        }

        return handler;
    }

    /// <summary>Honours the standard proxy variables, except for loopback addresses, which would reach the proxy's own host.</summary>
    private sealed class ProxyExceptForLoopback : IWebProxy
    {
        public ICredentials? Credentials { get => HttpClient.DefaultProxy.Credentials; set => throw new NotSupportedException(); }

        public Uri? GetProxy(Uri destination) => HttpClient.DefaultProxy.GetProxy(destination);

        public bool IsBypassed(Uri host) => host.IsLoopback || HttpClient.DefaultProxy.IsBypassed(host);
    }
}
