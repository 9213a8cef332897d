using System.Diagnostics;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.StandIn;

/// <summary>The span that Envoy would make of a request. It is the parent of the check and of the backend's work.</summary>
internal static class ProxySpan
{
    private const int MaxTextLength = 1000;

    /// <summary>Null when tracing is off.</summary>
    public static Activity? Start(ActivitySource spans, HttpRequest request)
    {
        _ = ActivityContext.TryParse(request.Headers.TraceParent, request.Headers.TraceState, isRemote: true, out var parent);
        return spans.StartActivity("extauthz.proxy", ActivityKind.Server, parent);
    }

    public static void PassOnTo(this Activity span, ProxiedRequest request)
    {
        request.Headers.Set("traceparent", $"00-{span.TraceId}-{span.SpanId}-{(span.Recorded ? "01" : "00")}");
        request.Headers.Set("tracestate", span.TraceStateString ?? "");
    }

    public static void Describe(this Activity span, ProxyResult result)
    {
        span.SetTag("http.request.method", SafeText.Shorten(result.Method, MaxTextLength));
        span.SetTag("url.path", SafeText.Shorten(result.Path, MaxTextLength));
        span.SetTag("http.response.status_code", result.Status);
        if (result.Status >= 500)
        {
            span.SetStatus(ActivityStatusCode.Error, result.Failure);
        }
    }
}
