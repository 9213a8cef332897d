using Microsoft.AspNetCore.Http;

namespace ExtAuthz.Demo.Scenario;

/// <summary>Answers with its name and the request that reached it, so that curl shows what Envoy forwarded.</summary>
internal static class EchoBackend
{
    public static RequestDelegate Named(string name) => http =>
    {
        var request = http.Request;
        var headers = request.Headers.Select(header => $"{header.Key.ToLowerInvariant()}: {header.Value}\n");
        http.Response.ContentType = "text/plain; charset=utf-8";
        return http.Response.WriteAsync($"{name} got {request.Method} {request.Path}{request.QueryString}\n{string.Concat(headers)}");
    };
}
