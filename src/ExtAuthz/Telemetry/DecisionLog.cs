using System.Diagnostics;
using System.Text.Json;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;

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
    public void Write(Decision decision, string? requestId, TimeSpan elapsed, ActivityTraceId traceId)
    {
        if (!ShouldLog(decision))
        {
            return;
        }

        var json = log.BeginLine(LogLevel.Information, "decision");
        json.WriteNumber("status"u8, decision.Status);
        WriteIfPresent(json, "reason"u8, decision.Reason.Name);
        WriteIfPresent(json, "detail"u8, decision.Detail);
        WriteIfPresent(json, "method"u8, decision.Method);
        WriteIfPresent(json, "path"u8, decision.Path);
        WriteIfPresent(json, "stage"u8, decision.Stage);
        WriteIfPresent(json, "route"u8, decision.Route);
        WriteIfPresent(json, "authorizer"u8, decision.Authorizer);
        WriteIfPresent(json, "principal"u8, decision.Principal);
        if (decision.CacheHit is { } hit)
        {
            json.WriteBoolean("cacheHit"u8, hit);
        }

        if (decision.IsShadowed)
        {
            json.WriteBoolean("shadow"u8, true);
        }

        json.WriteNumber("durationMs"u8, (long)elapsed.TotalMicroseconds * 0.001m);
        WriteIfPresent(json, "traceId"u8, traceId == default ? null : traceId.ToHexString());
        WriteIfPresent(json, "requestId"u8, requestId);
        log.EndLine(json, LogPriority.Low);
    }

    private static void WriteIfPresent(Utf8JsonWriter json, ReadOnlySpan<byte> name, string? value)
    {
        if (value is not null)
        {
            json.WriteString(name, SafeText.Shorten(value, JsonLog.MaxTextLength));
        }
    }

    private bool ShouldLog(Decision decision) => logged switch
    {
        LoggedDecisions.None => false,
        LoggedDecisions.Denied => decision.IsDenial,
        LoggedDecisions.All => true,
    };
}
