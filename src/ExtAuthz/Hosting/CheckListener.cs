using System.Text;
using ExtAuthz.Checks;
using ExtAuthz.Telemetry;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.Hosting;

/// <summary>The <c>--listen</c> address: Envoy's checks and gRPC health, over HTTP/2.</summary>
internal static class CheckListener
{
    // Far above the 96 KB of headers that our Envoy config accepts.
    private const int MaxMessageBytesWithoutBody = 4 * 1024 * 1024;

    // Twice the highest `max_request_headers_kb` that Envoy can be given.
    private const int MaxCallHeaderBytes = 16 * 1024 * 1024;
    private const int MaxCallHeaders = 10_000;

    public static WebApplication Build(ListenAddress address, CheckService checks, int maxBodyBytes, Readiness readiness, JsonLog log)
    {
        var builder = ListenerHost.CreateBuilder(address, HttpProtocols.Http2, log);
        builder.WebHost.ConfigureKestrel(ConfigureForEnvoy);

        // Saves a system call on every read. Envoy keeps only a few connections, so their idle buffers cost little.
        builder.WebHost.UseSockets(sockets => sockets.WaitForDataBeforeAllocatingBuffer = false);
        builder.AddTracing(log);
        builder.Services.AddSingleton(checks);
        builder.Services.AddSingleton(new HealthService(readiness));
        builder.Services.AddRoutingCore();
        builder.Services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = MaxMessageBytesWithoutBody + maxBodyBytes;

            // Catch-all routes would be tried on every check. An unknown method gets 404, which gRPC clients read as UNIMPLEMENTED.
            grpc.IgnoreUnknownServices = true;
        });

        var app = builder.Build();
        app.StartTelemetry();
        app.UseRouting();
        app.MapGrpcService<CheckService>().Add(CheckCallMiddleware.AddTo);
        app.MapGrpcService<HealthService>();
        return app;
    }

    private static void ConfigureForEnvoy(KestrelServerOptions kestrel)
    {
        // Envoy sends `:scheme: http` even where a mesh or the cluster adds TLS.
        kestrel.AllowAlternateSchemes = true;

        // Envoy copies a client's tracing headers to its call. For a header that it cannot decode or that is too long,
        // Kestrel would close the connection, with every other check on it.
        kestrel.RequestHeaderEncodingSelector = _ => Encoding.Latin1;
        kestrel.Limits.Http2.MaxRequestHeaderFieldSize = MaxCallHeaderBytes;
        kestrel.Limits.MaxRequestHeadersTotalSize = MaxCallHeaderBytes;
        kestrel.Limits.MaxRequestBufferSize = MaxCallHeaderBytes;
        kestrel.Limits.MaxRequestHeaderCount = MaxCallHeaders;

        // gRPC limits the message's size. One stalled call must not close the connection that all checks share.
        kestrel.Limits.MaxRequestBodySize = null;
        kestrel.Limits.MinRequestBodyDataRate = null;
        kestrel.Limits.Http2.MaxStreamsPerConnection = 10_000;

        // Envoy keeps an idle connection open. Closing it would race with the next check.
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromHours(2);
    }
}
