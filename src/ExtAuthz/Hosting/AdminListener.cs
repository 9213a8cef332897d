using ExtAuthz.Telemetry;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.Hosting;

/// <summary>The <c>--admin</c> address: probes, metrics and published keys, over HTTP/1.1.</summary>
internal static class AdminListener
{
    public static WebApplication Build(ListenAddress address, Readiness readiness, PublishedKeys keys, JsonLog log)
    {
        var builder = ListenerHost.CreateBuilder(address, HttpProtocols.Http1, log);
        builder.AddMetrics(log);

        var app = builder.Build();
        app.StartTelemetry();
        app.UseOpenTelemetryPrometheusScrapingEndpoint("/metrics");
        app.Run(http => PublishedKeys.IsRequestedBy(http) ? keys.AnswerAsync(http) : AnswerProbeAsync(http, readiness));
        return app;
    }

    private static Task AnswerProbeAsync(HttpContext http, Readiness readiness)
    {
        var (status, text) = http.Request.Path.Value switch
        {
            "/healthz" => (200, "ok"),
            "/readyz" when readiness.IsReady => (200, "ready"),
            "/readyz" when readiness.Stopping.IsCompleted => (503, "stopping"),
            "/readyz" => (503, "waiting for the first fetch of keys"),
            _ => (404, "try /healthz, /readyz or /metrics"),
        };
        http.Response.StatusCode = status;
        http.Response.ContentType = "text/plain";
        return http.Response.WriteAsync(text + "\n");
    }
}
