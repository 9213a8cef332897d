using ExtAuthz.Checks;
using ExtAuthz.Telemetry;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.Hosting;

/// <summary>The <c>--listen</c> address: Envoy's checks and gRPC health, over HTTP/2.</summary>
internal static class CheckListener
{
    // Far above the 96 KB of headers that our Envoy config accepts.
    private const int MaxMessageBytesWithoutBody = 4 * 1024 * 1024;

    public static WebApplication Build(
        ListenAddress address, CheckService checks, int maxBodyBytes, Readiness readiness, ILoggerFactory loggers)
    {
        var builder = ListenerHost.CreateBuilder(address, HttpProtocols.Http2, loggers);
        builder.WebHost.ConfigureKestrel(ConfigureForEnvoy);
        builder.AddTracing();
        builder.Services.AddSingleton(checks);
        builder.Services.AddSingleton(new HealthService(readiness));
        builder.Services.AddRoutingCore();
        builder.Services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = MaxMessageBytesWithoutBody + maxBodyBytes);

        var app = builder.Build();
        app.StartTelemetry();
        app.UseRouting();
        app.Use(CheckCallMiddleware.InvokeAsync);
        app.MapGrpcService<CheckService>();
        app.MapGrpcService<HealthService>();
        return app;
    }

    private static void ConfigureForEnvoy(KestrelServerOptions kestrel)
    {
        // Envoy sends `:scheme: http` even where a mesh or the cluster adds TLS.
        kestrel.AllowAlternateSchemes = true;

        // gRPC limits the message's size. One stalled call must not close the connection that all checks share.
        kestrel.Limits.MaxRequestBodySize = null;
        kestrel.Limits.MinRequestBodyDataRate = null;
        kestrel.Limits.Http2.MaxStreamsPerConnection = 10_000;

        // Envoy keeps an idle connection open. Closing it would race with the next check.
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromHours(2);
    }
}
