using System.Net;
using System.Text;
using Envoy.Service.Auth.V3;
using Google.Protobuf;
using static Envoy.Service.Auth.V3.AttributeContext.Types;
using EnvoyAddress = Envoy.Config.Core.V3.Address;
using EnvoyHttpRequest = Envoy.Service.Auth.V3.AttributeContext.Types.HttpRequest;

namespace ExtAuthz.StandIn;

/// <summary>Builds the message that Envoy sends with <c>encode_raw_headers</c> and <c>pack_as_bytes</c>.</summary>
internal static class CheckRequestBuilder
{
    public static CheckRequest Build(ProxiedRequest request, HttpContext http) => new()
    {
        Attributes = new AttributeContext
        {
            Source = BuildPeer(http.Connection.RemoteIpAddress!, http.Connection.RemotePort),
            Destination = BuildPeer(http.Connection.LocalIpAddress!, http.Connection.LocalPort),
            Request = new Request { Http = BuildHttpPart(request, http.Request.Protocol) },
        },
    };

    private static Peer BuildPeer(IPAddress address, int port) => new()
    {
        Address = new EnvoyAddress { SocketAddress = new() { Address = address.ToString(), PortValue = (uint)port } },
    };

    private static EnvoyHttpRequest BuildHttpPart(ProxiedRequest request, string protocol)
    {
        var part = new EnvoyHttpRequest
        {
            Method = Bytes(request.Method),
            Path = Bytes(request.Target),
            Host = Bytes(request.Host),
            Protocol = protocol,
            Size = request.BufferedBody?.Length ?? 0,
            RawBody = UnsafeByteOperations.UnsafeWrap(request.BufferedBody),
            HeaderMap = new RequestHeaderMap(),
        };
        foreach (var (name, value) in HeadersOf(request))
        {
            part.HeaderMap.Headers.Add(new RequestHeader { Key = Bytes(name), RawValue = Bytes(value) });
        }

        return part;
    }

    private static List<(string Name, string Value)> HeadersOf(ProxiedRequest request)
    {
        List<(string Name, string Value)> lines =
        [
            (":authority", request.Host),
            (":path", request.Target),
            (":method", request.Method),
            (":scheme", "http"),

            // The service trusts this marker, so a client's copy is left out.
            .. request.Headers.Lines.Where(line => line.Name != ClientRequestReader.PartialBodyHeader),
        ];
        if (request.BufferedBody is not null)
        {
            lines.Add((ClientRequestReader.PartialBodyHeader, "false"));
        }

        return lines;
    }

    private static ByteString Bytes(string text) => ByteString.CopyFrom(text, Encoding.Latin1);
}
