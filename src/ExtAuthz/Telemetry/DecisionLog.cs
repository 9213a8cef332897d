using System.Diagnostics;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Telemetry;

internal enum LoggedDecisions
{
    None,
    Denied,
    All,
}

/// <summary>Logs one line per decision. A line has no query string, and no header except the request id.</summary>
internal sealed class DecisionLog(LoggedDecisions logged, JsonLog log) : IDecisionLog
{
    public void Write(Decision decision, Request? request, TimeSpan elapsed, ActivityTraceId traceId)
    {
        if (!logged.Includes(decision.IsDenial))
        {
            return;
        }

        var json = log.BeginLine(LogLevel.Information, "decision");
        json.WriteNumber("status"u8, decision.Status);
        json.WriteIfPresent("reason"u8, decision.Reason.Name);
        json.WriteIfPresent("detail"u8, decision.Detail);
        json.WriteIfPresent("method"u8, decision.Method);
        json.WriteIfPresent("path"u8, decision.Path);
        json.WriteIfPresent("stage"u8, decision.Stage);
        json.WriteIfPresent("route"u8, decision.Route);
        json.WriteIfPresent("authorizer"u8, decision.Authorizer);
        json.WriteIfPresent("principal"u8, decision.Principal);
        if (decision.CacheHit is { } hit)
        {
            json.WriteBoolean("cacheHit"u8, hit);
        }

        if (decision.IsShadowed)
        {
            json.WriteBoolean("shadow"u8, true);
        }

        json.WriteDuration(elapsed);
        json.WriteIfPresent("traceId"u8, traceId == default ? null : traceId.ToHexString());
        json.WriteIfPresent("requestId"u8, request?.Headers["x-request-id"]);
        log.EndLine(json, LogPriority.Low);
    }
}
