using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ExtAuthz.Demo.Hosting;

/// <summary>A silent HTTP server on 127.0.0.1. Port 0 picks a free port.</summary>
internal sealed class LoopbackServer(WebApplication app) : IAsyncDisposable
{
    /// <summary>Scheme, host and port, with no trailing slash.</summary>
    public string Url { get; } = app.Urls.Single();

    public static async Task<LoopbackServer> Start(RequestDelegate handler, int port = 0, Action<ListenOptions>? listen = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost
            .UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port, options => listen?.Invoke(options)));
        IgnoreSignals(builder.Services);
        var app = builder.Build();
        app.Run(handler);
        await app.StartAsync();
        return new LoopbackServer(app);
    }

    /// <summary>The default lifetime would swallow Ctrl+C and SIGTERM, which belong to whoever started the server.</summary>
    public static void IgnoreSignals(IServiceCollection services) => services.AddSingleton<IHostLifetime, NoSignalsLifetime>();

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync(new CancellationToken(canceled: true));
        await app.DisposeAsync();
    }

    private sealed class NoSignalsLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
