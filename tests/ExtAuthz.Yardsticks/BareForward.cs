using System.Net;
using Yarp.ReverseProxy.Forwarder;

namespace ExtAuthz.Yardsticks;

/// <summary>The least that YARP does: its forwarder, with no routes, transforms or telemetry.</summary>
internal static class BareForward
{
    public static void ForwardAllTo(this WebApplication app, string destination)
    {
        var forwarder = app.Services.GetRequiredService<IHttpForwarder>();
        var config = new ForwarderRequestConfig { Version = HttpVersion.Version11 };
        var client = new HttpMessageInvoker(new SocketsHttpHandler
        {
            UseProxy = false,
            UseCookies = false,
            AllowAutoRedirect = false,
            ActivityHeadersPropagator = null,
        });
        app.Run(async http => await forwarder.SendAsync(http, destination, client, config, HttpTransformer.Empty));
    }
}
