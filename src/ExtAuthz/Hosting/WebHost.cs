using ExtAuthz.Checks;
using ExtAuthz.Telemetry;
using Grpc.AspNetCore.Server.Model;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using OpenTelemetry.Metrics;

namespace ExtAuthz.Hosting;

/// <summary>Kestrel with two listeners: HTTP/2 for gRPC, and HTTP/1.1 for the admin pages.</summary>
internal static class WebHost
{
    /// <summary>A check without a body is at most a few times the 96 KB of headers that Envoy takes.</summary>
    public const int MaxCheckBytes = 4 * 1024 * 1024;

    // Past the longest timeout of a function, so that every check in flight gets its answer.
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(65);

    public static WebApplication Build(
        ServeOptions options, int maxBodyBytes, CheckService checks, Readiness readiness, JsonLog log, MeterProvider meters)
    {
        // The empty builder reads no ASPNETCORE_* variables and no files, which are the app's and not its sidecar's.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, options));
        builder.Services
            .AddSingleton<ILoggerFactory>(log)
            .Configure<HostOptions>(host => host.ShutdownTimeout = LongestDrain)
            .AddSingleton(checks)
            .AddSingleton<IServiceMethodProvider<CheckService>>(new CheckMethod())
            .AddSingleton(new HealthService(readiness))
            .AddRoutingCore()
            .AddGrpc(grpc => grpc.MaxReceiveMessageSize = MaxCheckBytes + maxBodyBytes);

        var app = builder.Build();
        CheckMethod.Map(app);
        app.MapWhen(http => !HttpProtocol.IsHttp2(http.Request.Protocol), admin =>
        {
            admin.UseOpenTelemetryPrometheusScrapingEndpoint(
                meters, predicate: null, "/metrics", configureBranchedPipeline: null, optionsName: null);
            admin.Run(http => AnswerProbe(http, readiness));
        });
        app.UseRouting();
        app.MapGrpcService<HealthService>();
        return app;
    }

    private static void Configure(KestrelServerOptions kestrel, ServeOptions options)
    {
        kestrel.AddServerHeader = false;

        // Envoy sends `:scheme: http` even where a mesh or the cluster adds TLS.
        kestrel.AllowAlternateSchemes = true;

        // gRPC bounds the message. A client that stalls must not close the connection that all checks share.
        kestrel.Limits.MaxRequestBodySize = null;
        kestrel.Limits.MinRequestBodyDataRate = null;
        kestrel.Limits.Http2.MaxStreamsPerConnection = 10_000;

        // Envoy keeps its connection through quiet hours. Closing it would race with the next check.
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromHours(2);
        options.Listen.AddTo(kestrel, HttpProtocols.Http2);
        options.Admin.AddTo(kestrel, HttpProtocols.Http1);
    }

    private static Task AnswerProbe(HttpContext http, Readiness readiness)
    {
        (http.Response.StatusCode, var text) = http.Request.Path.Value switch
        {
            "/healthz" => (200, "ok"),
            "/readyz" when readiness.IsReady => (200, "ready"),
            "/readyz" => (503, readiness.Stopping.IsCompleted ? "stopping" : "waiting for the first fetch of keys"),
            _ => (404, "try /healthz, /readyz or /metrics"),
        };
        http.Response.ContentType = "text/plain";
        return http.Response.WriteAsync(text + "\n");
    }
}
