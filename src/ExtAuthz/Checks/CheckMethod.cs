using System.Buffers;
using Envoy.Service.Auth.V3;
using ExtAuthz.Core.Pipeline;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Microsoft.AspNetCore.Routing;

namespace ExtAuthz.Checks;

/// <summary>Binds <c>Check</c> to our own reader and writer. So even a message that cannot be parsed gets a denial.</summary>
internal sealed class CheckMethod : IServiceMethodProvider<CheckService>
{
    public const string ServiceName = "envoy.service.auth.v3." + nameof(Authorization);

    private static readonly Method<byte[], Decision> Check = new(
        MethodType.Unary,
        ServiceName,
        nameof(Authorization.AuthorizationBase.Check),
        new Marshaller<byte[]>((_, _) => throw new NotSupportedException(), Receive),
        new Marshaller<Decision>(Send, _ => throw new NotSupportedException()));

    public void OnServiceMethodDiscovery(ServiceMethodProviderContext<CheckService> context) =>
        context.AddUnaryMethod(Check, [], (service, message, call) => service.CheckAsync(message, call));

    /// <summary>Maps the method, and hands its calls straight to it. Routing would cost a twentieth of a check.</summary>
    public static void Map(WebApplication app)
    {
        app.MapGrpcService<CheckService>();
        var path = Check.FullName;
        var handle = ((IEndpointRouteBuilder)app).DataSources
            .SelectMany(source => source.Endpoints)
            .OfType<RouteEndpoint>()
            .Single(endpoint => endpoint.RoutePattern.RawText == path).RequestDelegate!;
        app.Use(next => http =>
        {
            if (http.Request.Path.Value != path || !HttpProtocol.IsHttp2(http.Request.Protocol) || !HttpMethods.IsPost(http.Request.Method))
            {
                return next(http);
            }

            GrpcCaller.Attach(http);
            return handle(http);
        });
    }

    // Copied, since a shared call to a function may read the request after its own check has ended.
    private static byte[] Receive(DeserializationContext context)
    {
        var message = GC.AllocateUninitializedArray<byte>(context.PayloadLength);
        context.PayloadAsReadOnlySequence().CopyTo(message);
        return message;
    }

    private static void Send(Decision decision, SerializationContext context)
    {
        var wire = new WireWriter(stackalloc byte[1024]);
        CheckResponseWriter.Write(ref wire, decision);
        context.SetPayloadLength(wire.Written.Length);
        context.GetBufferWriter().Write(wire.Written);
        context.Complete();
        wire.Dispose();
    }
}
