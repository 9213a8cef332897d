using ExtAuthz.Telemetry;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.Hosting;

/// <summary>Each listener has a web host of its own, so that it has its own limits and routes, and can start and stop alone.</summary>
internal static class ListenerHost
{
    // Longer than a function's maximum timeout, so that every check in flight gets its answer.
    private static readonly TimeSpan MaxDrainTime = TimeSpan.FromSeconds(65);

    public static WebApplicationBuilder CreateBuilder(ListenAddress address, HttpProtocols protocol, JsonLog log)
    {
        // The empty builder reads no ASPNETCORE_* variables and no settings files. Those belong to the app, not to its sidecar.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            address.AddTo(kestrel, protocol);
        });
        builder.Services.AddSingleton<ILoggerFactory>(new FrameworkLoggerFactory(log, TimeProvider.System));
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = MaxDrainTime);
        return builder;
    }
}
