using Microsoft.AspNetCore.Http.Features;

namespace ExtAuthz.StandIn;

/// <summary>Does what Envoy does before the check: it rejects malformed requests, and cleans and adds headers.</summary>
internal static class ClientRequestReader
{
    public const string PartialBodyHeader = "x-envoy-auth-partial-body";

    private const string HostForHttp10 = "localhost";

    private static readonly string[] HopByHopHeaders = ["keep-alive", "proxy-connection", "transfer-encoding", "expect", "http2-settings"];

    // Backends believe these, so a client may not write them.
    private static readonly string[] TrustedHeaders = ["x-forwarded-host", "x-forwarded-client-cert"];

    // Envoy joins the repeats of these while it parses.
    private static readonly string[] JoinedHeaders = ["authorization", "content-type", "user-agent", "x-forwarded-for"];

    /// <exception cref="LocalReplyException">Envoy would answer this request without a check.</exception>
    public static ProxiedRequest Read(HttpContext http)
    {
        var headers = CopyHeaders(http.Request.Headers);
        var method = http.Request.Method;
        if (http.Features.Get<IHttpExtendedConnectFeature>() is { IsExtendedConnect: true } connect)
        {
            // An HTTP/2 handshake is checked as the HTTP/1.1 one that it stands for.
            method = HttpMethods.Get;
            headers.Set("upgrade", connect.Protocol);
            headers.Set("connection", "upgrade");
        }

        var request = new ProxiedRequest
        {
            Method = method,
            Target = TargetOf(http),
            Host = http.Request.Headers.Host.ToString() is { Length: > 0 } host ? host : HostForHttp10,
            Headers = headers,
            IsWebSocket = AsksForWebSocket(headers),
        };
        CheckRequestLine(request, http);
        CheckHandshake(request, http);
        RemoveUntrustedHeaders(request);
        AddForwardingHeaders(headers, http.Connection.RemoteIpAddress!.ToString());
        return request;
    }

    /// <summary>The target as it was sent, less any scheme and host. <c>HttpRequest.Path</c> is decoded and normalized.</summary>
    public static string TargetOf(HttpContext http)
    {
        const string Scheme = "http://";
        var target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        if (!target.StartsWith(Scheme, StringComparison.Ordinal))
        {
            return target.StartsWith('/') ? target : "";
        }

        var pathStart = target.IndexOfAny(['/', '?', '#'], Scheme.Length);
        var rest = pathStart < 0 ? "" : target[pathStart..];
        return rest.StartsWith('/') ? rest : "/" + rest;
    }

    private static HeaderBag CopyHeaders(IHeaderDictionary source)
    {
        var headers = new HeaderBag();
        foreach (var (key, values) in source)
        {
            var name = key.ToLowerInvariant();
            if (JoinedHeaders.Contains(name))
            {
                headers.Add(name, values.ToString());
                continue;
            }

            foreach (var value in values)
            {
                headers.Add(name, value ?? "");
            }
        }

        headers.RemoveWhere(name => name == "host" || name.StartsWith(':'));
        return headers;
    }

    private static bool AsksForWebSocket(HeaderBag headers)
    {
        // Envoy ignores an upgrade to h2c.
        var protocol = headers["upgrade"]?.ToLowerInvariant();
        if (protocol is null or "h2c" || !headers.Tokens("connection").Contains("upgrade"))
        {
            return false;
        }

        if (protocol != "websocket")
        {
            throw new LocalReplyException(403, "the request asks for an upgrade other than a WebSocket");
        }

        return true;
    }

    private static void CheckRequestLine(ProxiedRequest request, HttpContext http)
    {
        if (request.Target == "")
        {
            throw new LocalReplyException(404, "the request has no path");
        }

        if (request.Target.Contains('#') || request.Target.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new LocalReplyException(400, "the path or query has a `#`, or a byte that must be percent-encoded");
        }

        if (!HttpProtocol.IsHttp2(http.Request.Protocol) && request.Method.Any(char.IsAsciiLetterLower))
        {
            throw new LocalReplyException(400, "the method is not in upper case");
        }
    }

    // YARP would send any other handshake on as a plain GET, which is not the request that was checked.
    private static void CheckHandshake(ProxiedRequest request, HttpContext http)
    {
        var canUpgrade = http.Features.Get<IHttpUpgradeFeature>() is { IsUpgradableRequest: true }
            || http.Features.Get<IHttpExtendedConnectFeature>() is { IsExtendedConnect: true };
        if (request.IsWebSocket && (request.Method != HttpMethods.Get || !canUpgrade))
        {
            throw new LocalReplyException(400, "a WebSocket handshake must be a GET without a body");
        }
    }

    private static void RemoveUntrustedHeaders(ProxiedRequest request)
    {
        var headers = request.Headers;
        if (!request.IsWebSocket)
        {
            var namedInConnection = headers.Tokens("connection");
            headers.RemoveWhere(name => name is "connection" or "upgrade" || (name != "te" && namedInConnection.Contains(name)));
        }

        headers.RemoveWhere(name => HopByHopHeaders.Contains(name) || TrustedHeaders.Contains(name));
        headers.RemoveWhere(name => name.StartsWith("x-envoy-", StringComparison.Ordinal) && name != PartialBodyHeader);
    }

    private static void AddForwardingHeaders(HeaderBag headers, string peer)
    {
        headers.Set("x-forwarded-for", headers["x-forwarded-for"] is { Length: > 0 } claimed ? $"{claimed},{peer}" : peer);
        headers.Set("x-forwarded-proto", "http");
        headers.Set("x-envoy-external-address", peer);
        headers.Set("x-request-id", Guid.NewGuid().ToString());
    }
}
