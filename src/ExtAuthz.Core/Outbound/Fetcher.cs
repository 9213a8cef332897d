using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Outbound;

/// <summary>A call gave no usable answer. The message is for the operator, and quotes nothing of the answer.</summary>
internal sealed class FetchException(string message, int status = 0) : Exception(message)
{
    public int Status { get; } = status;
}

internal sealed record Fetched(int Status, byte[] Body, System.Net.Http.Headers.HttpResponseHeaders Headers)
{
    public Fetched RequireSuccess() => Status is >= 200 and < 300
        ? this
        : throw new FetchException($"it answered {Status}{(Status is >= 300 and < 400 ? ", and redirects are not followed" : "")}", Status);

    public JsonElement RequireObject() =>
        JsonText.TryParseObject(RequireSuccess().Body, out var json) ? json : throw new FetchException("its answer is not a JSON object");
}

/// <summary>Calls issuers and functions, bounded in time and size. Each has its own, so that a slow one holds up no other.</summary>
internal sealed class Fetcher(TransportSecurity security)
{
    public const int MaxBytes = 1_000_000;

    private readonly Lazy<HttpMessageInvoker> _client = new(() => Create(security));

    /// <summary>A URL without its query, which may hold a key.</summary>
    public static string Show(Uri url) => url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    /// <exception cref="FetchException">There is no whole answer before <paramref name="timeout"/> fires.</exception>
    public async Task<Fetched> SendAsync(HttpRequestMessage request, CancellationToken timeout)
    {
        request.Headers.TryAddWithoutValidation("accept", "application/json");
        if (!request.Headers.Contains("user-agent"))
        {
            request.Headers.TryAddWithoutValidation("user-agent", "extauthz");
        }

        try
        {
            using var response = await _client.Value.SendAsync(request, timeout);
            await response.Content.LoadIntoBufferAsync(MaxBytes, timeout);
            return new Fetched((int)response.StatusCode, await response.Content.ReadAsByteArrayAsync(timeout), response.Headers);
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException or FormatException)
        {
            throw new FetchException(timeout.IsCancellationRequested ? "it did not answer in time" : Describe(error));
        }
    }

    private static string Describe(Exception error) => error switch
    {
        { InnerException: SocketException { SocketErrorCode: SocketError.ConnectionRefused } } => "it refused the connection",
        { InnerException: AuthenticationException tls } => $"TLS failed (check `caFile`): {tls.Message}",
        HttpRequestException { HttpRequestError: HttpRequestError.NameResolutionError } => "its name does not resolve",
        HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } => "its answer is larger than 1 MB",
        HttpRequestException { HttpRequestError: HttpRequestError.InvalidResponse } => "its answer is not HTTP",
        { InnerException: SocketException socket } => $"the connection failed ({socket.SocketErrorCode})",
        _ => "the connection broke before the answer was whole",
    };

    private static HttpMessageInvoker Create(TransportSecurity security)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            ActivityHeadersPropagator = null,
            Proxy = new ProxyBeyondLoopback(),
            ConnectTimeout = TimeSpan.FromSeconds(10),

            // So that a change in DNS is seen.
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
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

        return new HttpMessageInvoker(handler);
    }

    /// <summary>Honours HTTPS_PROXY and its kin, but a proxy's loopback is not ours.</summary>
    private sealed class ProxyBeyondLoopback : IWebProxy
    {
        public ICredentials? Credentials { get => HttpClient.DefaultProxy.Credentials; set => throw new NotSupportedException(); }

        public Uri? GetProxy(Uri destination) => HttpClient.DefaultProxy.GetProxy(destination);

        public bool IsBypassed(Uri host) => host.IsLoopback || HttpClient.DefaultProxy.IsBypassed(host);
    }
}
