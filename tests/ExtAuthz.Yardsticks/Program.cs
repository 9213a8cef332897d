using System.Net;
using ExtAuthz.Yardsticks;
using Microsoft.AspNetCore.Server.Kestrel.Core;

// The empty builder has no log providers and no file watchers, so the floor is as low as Grpc.AspNetCore goes.
var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
var protocol = args is ["forward", _] ? HttpProtocols.Http1 : HttpProtocols.Http2;
builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
{
    kestrel.AddServerHeader = false;
    kestrel.Limits.Http2.MaxStreamsPerConnection = 10_000;
    kestrel.Listen(IPAddress.Loopback, 0, listener => listener.Protocols = protocol);
});
builder.Services.AddGrpc();

WebApplication app;
switch (args)
{
    case ["floor"]:
        builder.Services.AddSingleton(new FloorService());
        app = builder.Build();
        app.MapGrpcService<FloorService>();
        break;
    case ["stock", var keyFile, var issuer, var clientId, var scope]:
        builder.Services.AddSingleton(new StockService(File.ReadAllText(keyFile), issuer, clientId, scope));
        app = builder.Build();
        app.MapGrpcService<StockService>();
        break;
    case ["forward", var destination]:
        builder.Services.AddHttpForwarder();
        app = builder.Build();
        app.ForwardAllTo(destination);
        break;
    default:
        Console.Error.WriteLine("usage: yardstick floor | yardstick stock JWKS_FILE ISSUER CLIENT_ID SCOPE | yardstick forward URL");
        return 2;
}

await app.StartAsync();
Console.WriteLine($$"""{"event":"listening","listen":"{{new Uri(app.Urls.Single()).Authority}}"}""");
await app.WaitForShutdownAsync();
return 0;
