using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.EnvoyConfig;
using Microsoft.Extensions.Primitives;
using Yarp.ReverseProxy.Forwarder;

namespace ExtAuthz.StandIn;

/// <summary>Envoy's router: sends an allowed request to its backend, and streams the response back.</summary>
internal sealed class BackendForwarder(TimeProvider clock) : IDisposable
{
    private readonly BackendClients _clients = new();

    /// <exception cref="LocalReplyException">The backend failed. The response may have started.</exception>
    public async Task ForwardAsync(HttpContext http, ProxiedRequest request, Backend backend, bool removesCorsHeaders)
    {
        AddRouterHeaders(request, backend);
        ReplaceIncoming(http.Request, request);

        // An open WebSocket outlives the timeout.
        using var timeout = new CancellationTokenSource(OrInfinite(backend.Timeout), clock);
        var transformer = new BackendTransformer(request, removesCorsHeaders, () => timeout.CancelAfter(Timeout.InfiniteTimeSpan));
        var forwarder = http.RequestServices.GetRequiredService<IHttpForwarder>();
        var error = await forwarder.SendAsync(
            http, BackendTransformer.Origin, _clients.For(backend), RequestConfigFor(backend), transformer, timeout.Token);

        var name = SafeText.Quote(backend.Id);
        if (error != ForwarderError.None && timeout.IsCancellationRequested)
        {
            throw new LocalReplyException(503, $"{name} did not answer within its `timeout` of {backend.Timeout.TotalSeconds} s");
        }

        if (error != ForwarderError.None && !http.Response.HasStarted)
        {
            throw DescribeFailure(error, http.GetForwarderErrorFeature()?.Exception, name);
        }
    }

    public void Dispose() => _clients.Dispose();

    private static TimeSpan OrInfinite(TimeSpan limit) => limit == TimeSpan.Zero ? Timeout.InfiniteTimeSpan : limit;

    private static ForwarderRequestConfig RequestConfigFor(Backend backend) => new()
    {
        ActivityTimeout = OrInfinite(backend.IdleTimeout),
        Version = backend.Protocol == BackendProtocol.Http2 ? HttpVersion.Version20 : HttpVersion.Version11,
        VersionPolicy = HttpVersionPolicy.RequestVersionExact,
    };

    private static void AddRouterHeaders(ProxiedRequest request, Backend backend)
    {
        if (backend.Timeout != TimeSpan.Zero)
        {
            request.Headers.Set("x-envoy-expected-rq-timeout-ms", backend.Timeout.TotalMilliseconds.ToString(CultureInfo.InvariantCulture));
        }

        if (backend.Address.IsName)
        {
            request.Headers.Set("x-envoy-original-host", request.Host);
            request.Headers.Set("x-forwarded-host", request.Host);
            var defaultPort = backend.TlsRoots is null ? 80 : 443;
            request.Host = backend.Address.Port == defaultPort ? backend.Address.Host : $"{backend.Address.Host}:{backend.Address.Port}";
        }
    }

    // YARP copies from the incoming request, so nothing that was removed may stay there.
    private static void ReplaceIncoming(HttpRequest incoming, ProxiedRequest request)
    {
        incoming.Headers.Clear();
        foreach (var lines in request.Headers.Lines.GroupBy(line => line.Name, line => line.Value))
        {
            incoming.Headers[lines.Key] = new StringValues([.. lines]);
        }

        if (request.BufferedBody is { } body)
        {
            incoming.Body = new MemoryStream(body, writable: false);
        }
    }

    // Other exceptions may quote the URL or a header, so their messages are not shown.
    private static LocalReplyException DescribeFailure(ForwarderError error, Exception? exception, string backend)
    {
        if (error == ForwarderError.RequestBodyClient)
        {
            return new LocalReplyException(400, "the body is malformed or incomplete");
        }

        var cause = exception?.InnerException switch
        {
            SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "refused the connection; start it, or pass --echo",
            SocketException failure => $"cannot be reached ({failure.SocketErrorCode})",
            AuthenticationException failure => $"failed the TLS handshake: {failure.Message}",
            _ => $"gave no response ({error})",
        };
        return new LocalReplyException(503, $"{backend} {cause}");
    }
}
