using System.Collections.Immutable;
using System.Globalization;
using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;
using Google.Protobuf;

namespace ExtAuthz.Demo.Checks;

/// <summary>A client's request, and the check that Envoy builds from it. The target is the path and query, as on the wire.</summary>
internal sealed record Request(string Method, string Target)
{
    public string Host { get; init; } = "api.example";

    public string Scheme { get; init; } = "http";

    public string Protocol { get; init; } = "HTTP/1.1";

    public string SourceAddress { get; init; } = "127.0.0.1";

    public ImmutableList<(string Name, string Value)> Headers { get; init; } = [];

    /// <summary>A body that Envoy has buffered whole.</summary>
    public byte[]? Body { get; init; }

    public string? CertificatePem { get; init; }

    /// <summary>Envoy's <c>encode_raw_headers</c>. Without it the headers come as a map, with duplicates joined by commas.</summary>
    public bool RawHeaders { get; init; } = true;

    /// <summary>Metadata of the gRPC call itself, such as Envoy's <c>traceparent</c>.</summary>
    public ImmutableList<(string Name, string Value)> CallHeaders { get; init; } = [];

    public string RequestId { get; init; } = Guid.NewGuid().ToString();

    public static Request Get(string target) => new("GET", target);

    public static Request Post(string target) => new("POST", target);

    /// <summary>Reads <c>GET /books?page=2</c>.</summary>
    public static Request Parse(string line)
    {
        var parts = line.Split(' ', 2);
        return new Request(parts[0], parts[1]);
    }

    public static Request WebSocket(string target) => Get(target)
        .Header("upgrade", "websocket")
        .Header("connection", "Upgrade")
        .Header("sec-websocket-version", "13")
        .Header("sec-websocket-key", "AAAAAAAAAAAAAAAAAAAAAA==");

    public Request Header(string name, string value) => this with { Headers = Headers.Add((name.ToLowerInvariant(), value)) };

    /// <summary>A null token adds no header, for table-driven tests.</summary>
    public Request Bearer(string? token) => token is null ? this : Header("authorization", $"Bearer {token}");

    public Request From(string address) => this with { SourceAddress = address };

    public Request CallHeader(string name, string value) => this with { CallHeaders = CallHeaders.Add((name, value)) };

    public CheckRequest ToCheck()
    {
        var http = new AttributeContext.Types.HttpRequest
        {
            Method = Utf8(Method),
            Path = Utf8(Target),
            Host = Utf8(Host),
            Protocol = Protocol,
        };
        if (Body is not null)
        {
            http.RawBody = ByteString.CopyFrom(Body);
            http.Size = Body.Length;
        }

        var headers = EnvoyHeaders();
        if (RawHeaders)
        {
            http.HeaderMap = new RequestHeaderMap();
            http.HeaderMap.Headers.Add(
                headers.Select(header => new RequestHeader { Key = Utf8(header.Name), RawValue = Utf8(header.Value) }));
        }
        else
        {
            foreach (var values in headers.GroupBy(header => header.Name, header => header.Value))
            {
                http.Headers.Add(new RequestHeader { Key = Utf8(values.Key), Value = Utf8(string.Join(',', values)) });
            }
        }

        var source = Peer(SourceAddress, 43210);
        source.Certificate = Uri.EscapeDataString(CertificatePem ?? "");
        var destination = Peer("127.0.0.1", 8080);
        return new CheckRequest { Attributes = new() { Source = source, Destination = destination, Request = new() { Http = http } } };
    }

    public override string ToString() => $"{Method} {Target}";

    private static ByteString Utf8(string text) => ByteString.CopyFromUtf8(text);

    private static AttributeContext.Types.Peer Peer(string address, uint port) =>
        new() { Address = new Address { SocketAddress = new SocketAddress { Address = address, PortValue = port } } };

    private List<(string Name, string Value)> EnvoyHeaders()
    {
        List<(string Name, string Value)> headers = [(":authority", Host), (":path", Target), (":method", Method), (":scheme", Scheme)];
        foreach (var (name, value) in Headers.Add(("x-forwarded-for", SourceAddress)))
        {
            // Envoy keeps these in one slot each, so their duplicates are joined in both encodings.
            var slot = name is "authorization" or "x-forwarded-for" ? headers.FindIndex(header => header.Name == name) : -1;
            if (slot < 0)
            {
                headers.Add((name, value));
            }
            else
            {
                headers[slot] = (name, $"{headers[slot].Value},{value}");
            }
        }

        headers.AddRange([("x-forwarded-proto", Scheme), ("x-envoy-external-address", SourceAddress), ("x-request-id", RequestId)]);
        if (Body is not null)
        {
            if (!headers.Exists(header => header.Name == "content-length"))
            {
                headers.Add(("content-length", Body.Length.ToString(CultureInfo.InvariantCulture)));
            }

            headers.Add(("x-envoy-auth-partial-body", "false"));
        }

        return headers;
    }
}
