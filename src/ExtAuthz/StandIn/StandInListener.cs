using System.Net.Sockets;
using System.Text;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace ExtAuthz.StandIn;

/// <summary>A web host on a socket that is already bound, which accepts what our Envoy config accepts.</summary>
internal static class StandInListener
{
    private const int MaxHeaderBytes = 96 * 1024;
    private const int MaxHeaderCount = 200;

    /// <param name="socket">Must be bound.</param>
    /// <param name="handler">Answers every request.</param>
    /// <param name="configure">Adds to the host, such as tracing.</param>
    public static WebApplication Build(Socket socket, RequestDelegate handler, Action<WebApplicationBuilder>? configure = null)
    {
        // The empty builder reads no ASPNETCORE_* variables, so nothing can add an address.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            AcceptWhatEnvoyDoes(kestrel);
            kestrel.Listen(socket.LocalEndPoint!, listener => listener.Use(CleartextHttp2.Detect));
        });
        builder.Services.Configure<SocketTransportOptions>(transport => transport.CreateBoundListenSocket = _ => socket);
        builder.Services.AddHttpForwarder();
        configure?.Invoke(builder);

        var app = builder.Build();
        app.Run(handler);
        return app;
    }

    private static void AcceptWhatEnvoyDoes(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.AllowAlternateSchemes = true;
        kestrel.AllowHostHeaderOverride = true;

        // Latin-1 maps each byte to one character and back, so any value passes unchanged.
        kestrel.RequestHeaderEncodingSelector = _ => Encoding.Latin1;
        kestrel.ResponseHeaderEncodingSelector = _ => Encoding.Latin1;

        var limits = kestrel.Limits;
        limits.MaxRequestLineSize = MaxHeaderBytes;
        limits.MaxRequestHeadersTotalSize = MaxHeaderBytes;
        limits.Http2.MaxRequestHeaderFieldSize = MaxHeaderBytes;
        limits.MaxRequestHeaderCount = MaxHeaderCount;
        limits.MaxRequestBodySize = null;
        limits.MinRequestBodyDataRate = null;
        limits.MinResponseDataRate = null;
    }
}
