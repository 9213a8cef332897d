using System.Diagnostics;
using System.Globalization;
using System.Net;
using Yarp.ReverseProxy.Forwarder;

namespace ExtAuthz.StandIn;

/// <summary>Tells YARP what to send for one request, and edits the backend's response as Envoy's router does.</summary>
internal sealed class BackendTransformer(ProxiedRequest request, bool removesCorsHeaders, Action onUpgrade) : HttpTransformer
{
    /// <summary>Never resolved: <see cref="BackendClients"/> connects to the backend's address.</summary>
    public const string Origin = "http://backend.invalid";

    private static readonly UriCreationOptions Verbatim = new() { DangerousDisablePathAndQueryCanonicalization = true };

    private static readonly string[] CorsHeaders =
    [
        "access-control-allow-origin", "access-control-allow-credentials", "access-control-allow-methods",
        "access-control-allow-headers", "access-control-expose-headers", "access-control-max-age",
    ];

    // YARP drops these as hop-by-hop, and Envoy passes them on.
    private static readonly string[] RestoredRequestHeaders = ["proxy-authorization", "upgrade-insecure-requests"];
    private static readonly string[] RestoredResponseHeaders = ["strict-transport-security", "alt-svc", "proxy-authenticate"];

    private readonly long _started = Stopwatch.GetTimestamp();

    public override async ValueTask TransformRequestAsync(
        HttpContext httpContext, HttpRequestMessage proxyRequest, string destinationPrefix, CancellationToken cancellationToken)
    {
        await base.TransformRequestAsync(httpContext, proxyRequest, destinationPrefix, cancellationToken);

        // The backend must get the path that was authorized, byte for byte.
        proxyRequest.RequestUri = new Uri(Origin + request.Target, Verbatim);
        proxyRequest.Headers.Host = request.Host;
        foreach (var name in RestoredRequestHeaders.Where(name => request.Headers[name] is not null))
        {
            proxyRequest.Headers.Remove(name);
            proxyRequest.Headers.TryAddWithoutValidation(name, request.Headers[name]);
        }
    }

    public override async ValueTask<bool> TransformResponseAsync(
        HttpContext httpContext, HttpResponseMessage? proxyResponse, CancellationToken cancellationToken)
    {
        var copiesBody = await base.TransformResponseAsync(httpContext, proxyResponse, cancellationToken);
        if (proxyResponse is null)
        {
            return copiesBody;
        }

        var headers = httpContext.Response.Headers;
        foreach (var name in RestoredResponseHeaders)
        {
            if (proxyResponse.Headers.NonValidated.TryGetValues(name, out var values))
            {
                headers[name] = values.ToArray();
            }
        }

        if (removesCorsHeaders)
        {
            Array.ForEach(CorsHeaders, name => headers.Remove(name));
        }

        if (IsUpgrade(proxyResponse))
        {
            onUpgrade();
            return copiesBody;
        }

        var milliseconds = (long)Stopwatch.GetElapsedTime(_started).TotalMilliseconds;
        headers["x-envoy-upstream-service-time"] = milliseconds.ToString(CultureInfo.InvariantCulture);
        return copiesBody;
    }

    private static bool IsUpgrade(HttpResponseMessage response) =>
        response.StatusCode == HttpStatusCode.SwitchingProtocols
        || (response.IsSuccessStatusCode && response.RequestMessage?.Method == HttpMethod.Connect);
}
