using System.Text;
using Envoy.Service.Auth.V3;
using ExtAuthz.Core.Requests;
using Google.Protobuf;
using Google.Protobuf.Collections;
using EnvoyHttpRequest = Envoy.Service.Auth.V3.AttributeContext.Types.HttpRequest;

namespace ExtAuthz.Checks;

/// <summary>Converts Envoy's message, in either of its header encodings, to the core's request.</summary>
internal static class CheckRequestReader
{
    /// <summary>Null when the message has no HTTP part.</summary>
    public static Request? Read(CheckRequest check, ICaller? caller)
    {
        if (check.Attributes?.Request?.Http is not { } http)
        {
            return null;
        }

        // In `path`, Envoy replaces each invalid UTF-8 byte with `!`. Only the raw header shows what the backend would get.
        var path = http.Path.ToStringUtf8();
        var mayHideBytes = path.Contains('!');
        var rawPath = mayHideBytes ? FindRawPath(http) : null;

        var source = check.Attributes.Source;
        var destination = check.Attributes.Destination;
        return new Request
        {
            Method = http.Method.ToStringUtf8(),
            Target = rawPath ?? path,
            TargetMayDiffer = mayHideBytes && rawPath is null,
            Headers = ReadHeaders(http),
            Host = http.Host.ToStringUtf8(),
            PeerAddress = source?.Address?.SocketAddress?.Address is { Length: > 0 } address ? address : null,
            Port = (ushort)(destination?.Address?.SocketAddress?.PortValue ?? 0),
            Certificate = source?.Certificate ?? "",
            Body = http.RawBody.IsEmpty ? http.Body.Memory : http.RawBody.Memory,
            BodyCameAsText = !http.Body.IsEmpty && http.RawBody.IsEmpty,
            Caller = caller,
        };
    }

    private static RequestHeaders ReadHeaders(EnvoyHttpRequest http)
    {
        var rawHeaders = http.HeaderMap?.Headers;
        var lines = new List<HeaderLine>(http.Headers.Count + (rawHeaders?.Count ?? 0));
        AddLines(lines, http.Headers);
        if (rawHeaders is not null)
        {
            AddLines(lines, rawHeaders);
        }

        return new RequestHeaders(lines);
    }

    private static void AddLines(List<HeaderLine> lines, RepeatedField<RequestHeader> headers)
    {
        for (var i = 0; i < headers.Count; i++)
        {
            var header = headers[i];
            lines.Add(new HeaderLine(HeaderNameCache.Decode(header.Key.Span), ValueOf(header).Memory));
        }
    }

    private static ByteString ValueOf(RequestHeader header) => header.RawValue.IsEmpty ? header.Value : header.RawValue;

    private static string? FindRawPath(EnvoyHttpRequest http)
    {
        var header = http.HeaderMap?.Headers.LastOrDefault(header => Ascii.EqualsIgnoreCase(header.Key.Span, ":path"u8));
        return header is null ? null : ValueOf(header).ToStringUtf8();
    }
}
