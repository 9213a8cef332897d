using System.Diagnostics;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Telemetry;

internal static class CheckSpan
{
    private const int MaxMethodLength = 32;

    /// <summary>Null when tracing is off.</summary>
    public static Activity? Start(ActivityContext parent) =>
        Instrumentation.Spans.StartActivity("extauthz.check", ActivityKind.Server, parent);

    public static void Describe(this Activity span, Decision decision)
    {
        if (!span.IsAllDataRequested)
        {
            return;
        }

        // SetTag ignores a null value.
        span.SetTag("extauthz.reason", decision.Reason.Name);
        span.SetTag("extauthz.status", decision.Status);
        span.SetTag("extauthz.detail", decision.Detail);
        span.SetTag("extauthz.route", decision.Route);
        span.SetTag("extauthz.stage", decision.Stage);
        if (decision.Route is not null)
        {
            span.SetTag("extauthz.authorizer", decision.Authorizer ?? "none");
        }

        span.SetTag("extauthz.cache_hit", decision.CacheHit);
        if (decision.IsShadowed)
        {
            span.SetTag("extauthz.shadow", true);
        }

        span.SetTag("http.request.method", SafeText.Shorten(decision.Method, MaxMethodLength));
        span.SetTag("url.path", SafeText.Shorten(decision.Path, JsonLog.MaxTextLength));

        // A denial is normal operation. Only the service's own failures are errors.
        if (decision.IsDenial && decision.Status >= 500)
        {
            span.SetStatus(ActivityStatusCode.Error, decision.Reason.Name);
        }
    }
}
