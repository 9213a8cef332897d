using System.Diagnostics;
using ExtAuthz.Checks;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Telemetry;

internal static class CheckSpan
{
    /// <summary>Null, at no cost, when nothing is traced.</summary>
    public static Activity? Start(GrpcCaller caller) =>
        Signals.Spans.HasListeners() ? Signals.Spans.StartActivity("extauthz.check", ActivityKind.Server, caller.Parent) : null;

    public static void Describe(this Activity span, Decision decision)
    {
        if (!span.IsAllDataRequested)
        {
            return;
        }

        var check = decision.Check;
        Add("extauthz.reason", decision.Reason.Name);
        Add("extauthz.status", decision.Status);
        Add("extauthz.detail", decision.Detail);
        Add("extauthz.route", check.Route?.Key.Text);
        Add("extauthz.stage", check.Stage?.Name);
        Add("extauthz.authorizer", check.Route is null ? null : check.Route.Authorizer?.Name ?? "none");
        Add("extauthz.cache_hit", check.CacheHit);
        Add("extauthz.shadow", decision.IsShadowed ? true : null);
        Add("http.request.method", SafeText.Shorten(check.Request.Method, 32));
        Add("url.path", SafeText.Shorten(check.WirePath, DecisionLog.MaxLength));

        // A refusal is the service at work. Only its own failures are errors.
        if (decision.Status >= 500)
        {
            span.SetStatus(ActivityStatusCode.Error, decision.Reason.Name);
        }

        void Add(string name, object? value) => _ = value is null ? span : span.AddTag(name, value);
    }
}
