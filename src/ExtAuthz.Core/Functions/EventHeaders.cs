using System.Globalization;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Functions;

/// <summary>The headers of an event: the client's, and those that API Gateway adds.</summary>
internal static class EventHeaders
{
    private const int MaxAddedHeaders = 6;

    // See https://docs.aws.amazon.com/apigateway/latest/developerguide/api-gateway-known-issues.html.
    private static readonly HashSet<string> DroppedByRestApis =
    [
        "connection", "content-md5", "expect", "max-forwards", "proxy-authenticate", "server", "te", "trailer", "transfer-encoding",
        "upgrade", "www-authenticate",
    ];

    /// <summary>Names are in lower case.</summary>
    public static ILookup<string, string> Of(CheckContext context, HeaderSpelling spelling, int? bodyLength = null)
    {
        var request = context.Request;
        var headers = ClientHeaders(request);
        AddIfAbsent(headers, "host", request.Host);
        if (bodyLength is not null)
        {
            headers.RemoveAll(header => header.Name == "content-length");
        }

        if (context.ApiType == ApiType.Http)
        {
            AddIfAbsent(headers, "content-length", (bodyLength ?? 0).ToString(CultureInfo.InvariantCulture));
        }

        if (context.ApiType == ApiType.Rest)
        {
            headers.RemoveAll(header => IsDroppedByRestApis(header.Name, spelling));
        }

        var traceHeader = XRayTraceHeader.FromTraceParent(context.TraceParent) ?? XRayTraceHeader.NewRoot(context.Now);
        AddIfAbsent(headers, XRayTraceHeader.Name, traceHeader);
        EndForwardedForWithPeer(headers, request);
        if (request.Port > 0)
        {
            AddIfAbsent(headers, "x-forwarded-port", request.Port.ToString(CultureInfo.InvariantCulture));
        }

        AddIfAbsent(headers, "x-forwarded-proto", "http");
        return headers.ToLookup(header => header.Name, header => header.Value);
    }

    /// <summary>Lists each header under every spelling of its name.</summary>
    public static ILookup<string, string> Respell(ILookup<string, string> headers, Func<string, string[]> spellingsOf)
    {
        var respelled =
            from header in headers
            from name in spellingsOf(header.Key)
            from value in header
            select (Name: name, Value: value);
        return respelled.ToLookup(header => header.Name, header => header.Value);
    }

    private static List<(string Name, string Value)> ClientHeaders(Request request)
    {
        var headers = new List<(string Name, string Value)>(request.Headers.Lines.Length + MaxAddedHeaders);
        foreach (var line in request.Headers.Lines)
        {
            var isPseudoHeader = line.Name.StartsWith(':');
            if (!isPseudoHeader)
            {
                headers.Add((line.Name, line.Text));
            }
        }

        return headers;
    }

    private static void AddIfAbsent(List<(string Name, string Value)> headers, string name, string? value)
    {
        foreach (var header in headers)
        {
            if (header.Name == name)
            {
                return;
            }
        }

        if (value is not null)
        {
            headers.Add((name, value));
        }
    }

    // A function may need a header that the config names, so that one stays. The length is never there.
    private static bool IsDroppedByRestApis(string name, HeaderSpelling spelling) =>
        name == "content-length" || (DroppedByRestApis.Contains(name) && !spelling.IsConfigured(name));

    // Functions trust the last address, since API Gateway appends its peer. Envoy does so only with `use_remote_address`.
    private static void EndForwardedForWithPeer(List<(string Name, string Value)> headers, Request request)
    {
        var forwardedFor = request.Headers["x-forwarded-for"] ?? "";
        var lastHop = forwardedFor.AsSpan(forwardedFor.LastIndexOf(',') + 1).Trim();
        if (lastHop.SequenceEqual(request.PeerAddress) || !Addresses.TryParse(request.PeerAddress, out var peer))
        {
            return;
        }

        if (Addresses.TryParse(lastHop, out var lastAddress) && lastAddress.Equals(peer))
        {
            return;
        }

        headers.RemoveAll(header => header.Name == "x-forwarded-for");
        headers.Add(("x-forwarded-for", forwardedFor.Length == 0 ? peer.ToString() : $"{forwardedFor}, {peer}"));
    }
}
