using System.Net;
using ExtAuthz.Yardsticks;
using Microsoft.AspNetCore.Server.Kestrel.Core;

// The empty builder has no log providers and no file watchers, so the floor is as low as Grpc.AspNetCore goes.
var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
{
    kestrel.AddServerHeader = false;
    kestrel.Limits.Http2.MaxStreamsPerConnection = 10_000;
    kestrel.Listen(IPAddress.Loopback, 0, listener => listener.Protocols = HttpProtocols.Http2);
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
    default:
        Console.Error.WriteLine("usage: yardstick floor | yardstick stock JWKS_FILE ISSUER CLIENT_ID SCOPE");
        return 2;
}

await app.StartAsync();
Console.WriteLine($$"""{"event":"listening","listen":"{{new Uri(app.Urls.Single()).Authority}}"}""");
await app.WaitForShutdownAsync();
return 0;
