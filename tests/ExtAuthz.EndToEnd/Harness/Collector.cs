using System.Collections.Concurrent;
using System.Text;
using Google.Protobuf;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>An exported span. Ids are lower-case hex, and attributes are text: <c>200</c>, <c>true</c>.</summary>
internal sealed record ExportedSpan(
    string? ServiceName, string Name, string TraceId, string Id, string ParentId, IReadOnlyDictionary<string, string> Attributes)
{
    public string? this[string attribute] => Attributes.GetValueOrDefault(attribute);
}

/// <summary>Receives OTLP on loopback, over http/protobuf or gRPC.</summary>
internal sealed class Collector : IAsyncDisposable
{
    private const int GrpcFrameHeader = 5;

    private readonly ConcurrentQueue<ExportedSpan> _spans = new();
    private readonly ConcurrentQueue<(string, string)> _exports = new();
    private LoopbackServer _server = null!;

    public string Url => _server.Url;

    public IReadOnlyCollection<ExportedSpan> Spans => _spans;

    /// <summary>Every export, of metrics too, as its bytes read. Protobuf leaves strings as they are, so this can be searched.</summary>
    public IReadOnlyCollection<(string Path, string Text)> Exports => _exports;

    public static async Task<Collector> Start(bool grpc = false)
    {
        var collector = new Collector();
        collector._server = await LoopbackServer.Start(
            http => collector.Receive(http, grpc), listen: options => options.Protocols = grpc ? HttpProtocols.Http2 : HttpProtocols.Http1);
        return collector;
    }

    public Task<ExportedSpan> WaitForSpan(string name, Func<ExportedSpan, bool>? matches = null) =>
        Wait.For(() => _spans.FirstOrDefault(span => span.Name == name && (matches is null || matches(span))), $"the span {name}");

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static IEnumerable<ExportedSpan> Read(Otlp.Export export) =>
        from resource in export.ResourceSpans
        let service = Read(resource.Resource.Attributes).GetValueOrDefault("service.name")
        from scope in resource.ScopeSpans
        from span in scope.Spans
        select new ExportedSpan(service, span.Name, Hex(span.TraceId), Hex(span.SpanId), Hex(span.ParentSpanId), Read(span.Attributes));

    private static Dictionary<string, string> Read(IEnumerable<Otlp.KeyValue> attributes) => attributes.ToDictionary(
        attribute => attribute.Key,
        attribute => attribute.Value switch
        {
            { HasFlag: true } value => value.Flag ? "true" : "false",
            { HasInteger: true } value => $"{value.Integer}",
            var value => value?.Text ?? "",
        });

    private static string Hex(ByteString id) => Convert.ToHexStringLower(id.Span);

    private async Task Receive(HttpContext http, bool grpc)
    {
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body);
        var message = body.ToArray()[(grpc ? GrpcFrameHeader : 0)..];
        var path = http.Request.Path.Value!;
        _exports.Enqueue((path, Encoding.UTF8.GetString(message)));
        if (path is "/v1/traces" or "/opentelemetry.proto.collector.trace.v1.TraceService/Export")
        {
            Read(Otlp.Export.Parser.ParseFrom(message)).ToList().ForEach(_spans.Enqueue);
        }

        http.Response.ContentType = http.Request.ContentType;
        if (grpc)
        {
            await http.Response.Body.WriteAsync(new byte[GrpcFrameHeader]);
            http.Response.AppendTrailer("grpc-status", "0");
        }
    }
}
