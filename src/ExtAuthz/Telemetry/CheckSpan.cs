using System.Diagnostics;
using ExtAuthz.Checks;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Telemetry;

internal static class CheckSpan
{
    /// <summary>Null, at no cost, when nothing is traced.</summary>
    public static Activity? Start(GrpcCaller caller) =>
        Instrumentation.Spans.HasListeners() ? Instrumentation.Spans.StartActivity("extauthz.check", ActivityKind.Server, caller.Parent) : null;

    public static void Describe(this Activity span, Decision decision)
    {
        if (!span.IsAllDataRequested)
        {
            return;
        }

        Add("extauthz.reason", decision.Reason.Name);
        Add("extauthz.status", decision.Status);
        Add("extauthz.detail", decision.Detail);
        Add("extauthz.route", decision.Route);
        Add("extauthz.stage", decision.Stage);
        Add("extauthz.authorizer", decision.Route is null ? null : decision.Authorizer ?? "none");
        Add("extauthz.cache_hit", decision.CacheHit);
        Add("extauthz.shadow", decision.IsShadowed ? true : null);
        Add("http.request.method", SafeText.Shorten(decision.Method, 32));
        Add("url.path", SafeText.Shorten(decision.Path, DecisionLog.MaxLength));

        // A refusal is the service at work. Only its own failures are errors.
        if (decision.Status >= 500)
        {
            span.SetStatus(ActivityStatusCode.Error, decision.Reason.Name);
        }

        void Add(string name, object? value) => _ = value is null ? span : span.AddTag(name, value);
    }
}
