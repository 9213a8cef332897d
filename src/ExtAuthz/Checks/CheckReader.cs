using System.Text;
using Envoy.Service.Auth.V3;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Checks;

/// <summary>Turns Envoy's message, in either of its header encodings, into a request.</summary>
internal static class CheckReader
{
    /// <summary>Null when the check has no HTTP part.</summary>
    public static Request? Read(CheckRequest check, ICaller caller)
    {
        if (check.Attributes is not { Request.Http: { } http } attributes)
        {
            return null;
        }

        var headers = new RequestHeaders(Lines(http));

        // In `path` Envoy writes `!` for a byte that is not UTF-8. Only the raw header shows what the backend would get.
        HeaderLine rawPath = default;
        var isRaw = http.HeaderMap is not null && headers.Find(":path", out rawPath) == 1;
        return new Request
        {
            Method = http.Method,
            Target = isRaw && http.Path.Contains('!') ? Encoding.UTF8.GetString(rawPath.Bytes.Span) : http.Path,
            TargetMayDiffer = !isRaw && http.Path.Contains('!'),
            Headers = headers,
            Host = http.Host,
            PeerAddress = attributes.Source?.Address?.SocketAddress?.Address,
            Port = (int)(attributes.Destination?.Address?.SocketAddress?.PortValue ?? 0),
            Certificate = attributes.Source?.Certificate ?? "",
            Body = http.Body.Length > 0 && http.RawBody.IsEmpty ? Encoding.UTF8.GetBytes(http.Body) : http.RawBody.Memory,
            Caller = caller,
        };
    }

    private static HeaderLine[] Lines(AttributeContext.Types.HttpRequest http)
    {
        var raw = http.HeaderMap?.Headers;
        var lines = new HeaderLine[(raw?.Count ?? 0) + http.Headers.Count];
        var count = 0;
        for (; count < raw?.Count; count++)
        {
            var (header, name) = (raw[count], raw[count].Key.ToLowerInvariant());
            lines[count] = header.Value.Length > 0 ? new HeaderLine(name, header.Value) : new HeaderLine(name, header.RawValue.Memory);
        }

        foreach (var (name, value) in http.Headers)
        {
            lines[count++] = new HeaderLine(name.ToLowerInvariant(), value);
        }

        return lines;
    }
}
