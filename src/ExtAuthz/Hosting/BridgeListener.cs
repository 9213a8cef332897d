using System.Net.Sockets;
using System.Text;
using ExtAuthz.Bridge;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Telemetry;
using ExtAuthz.Terminal;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace ExtAuthz.Hosting;

/// <summary>The <c>--functions</c> address: the requests that Envoy proxies to function backends, over HTTP/1.1.</summary>
internal static class BridgeListener
{
    // Twice the 96 KB of headers that our Envoy config accepts.
    private const int MaxHeaderBytes = 192 * 1024;
    private const int MaxHeaders = 10_000;
    private const int MaxConnections = 10_000;

    // What a connection may hold that the handler has not read, and so has not counted. The default is 1 MB.
    private const int MaxUnreadBytes = 16 * 1024;

    // The upload, the call and the download.
    private static readonly TimeSpan LongestRequest = TransferDeadline.MaxTotal + LambdaIntegration.MaxTimeout + TransferDeadline.MaxTotal;

    /// <exception cref="UsageException">The address cannot be used.</exception>
    public static async Task<WebApplication> StartAsync(ListenAddress address, BridgeHandler handler, JsonLog log)
    {
        var builder = ListenerHost.CreateBuilder(address, HttpProtocols.Http1, log);
        builder.WebHost.ConfigureKestrel(ConfigureForEnvoy);
        builder.Services.Configure<SocketTransportOptions>(sockets => sockets.MaxReadBufferSize = MaxUnreadBytes);
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = LongestRequest);

        var app = builder.Build();
        app.Run(handler.HandleAsync);
        try
        {
            address.SocketFile?.DeleteIfStale();
            await app.StartAsync();
            address.SocketFile?.OpenToOtherUsers();
            return app;
        }
        catch (Exception error) when (error is IOException or SocketException or UnauthorizedAccessException or UsageException)
        {
            await app.DisposeAsync();
            throw new UsageException($"the function bridge cannot listen on {address}: {error.Message.TrimEnd('.')}; check --functions");
        }
    }

    private static void ConfigureForEnvoy(KestrelServerOptions kestrel)
    {
        // Envoy passes on the client's headers, with any byte in them.
        kestrel.RequestHeaderEncodingSelector = _ => Encoding.Latin1;
        kestrel.ResponseHeaderEncodingSelector = _ => Encoding.UTF8;
        kestrel.Limits.MaxRequestLineSize = MaxHeaderBytes;
        kestrel.Limits.MaxRequestHeadersTotalSize = MaxHeaderBytes;
        kestrel.Limits.MaxRequestBufferSize = MaxHeaderBytes;
        kestrel.Limits.MaxRequestHeaderCount = MaxHeaders;
        kestrel.Limits.MaxConcurrentConnections = MaxConnections;

        // The handler limits a body's size. Kestrel would close the connection, and Envoy could then miss the 413.
        kestrel.Limits.MaxRequestBodySize = null;

        // It also ends an upload that stalls, but gives a slow network more time than Kestrel does.
        kestrel.Limits.MinRequestBodyDataRate = null;
    }
}
