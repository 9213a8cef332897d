using System.Diagnostics;
using System.Text.Json;
using ExtAuthz.Checks;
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

/// <summary>One line a decision. It holds no header but the request's id, and no query.</summary>
internal sealed class DecisionLog(LoggedDecisions logged, JsonLog log)
{
    /// <summary>For any one text that a client chose.</summary>
    public const int MaxLength = 1000;

    public void Write(Decision decision, string? requestId, TimeSpan elapsed, Activity? span, GrpcCaller caller)
    {
        if (logged == LoggedDecisions.None || (logged == LoggedDecisions.Denied && !decision.IsDenial))
        {
            return;
        }

        var json = log.Begin("info", "decision");
        var trace = span?.TraceId ?? caller.Parent.TraceId;
        json.WriteNumber("status"u8, decision.Status);
        Add(json, "reason"u8, decision.Reason.Name);
        Add(json, "detail"u8, decision.Detail);
        Add(json, "method"u8, decision.Method);
        Add(json, "path"u8, decision.Path);
        Add(json, "stage"u8, decision.Stage);
        Add(json, "route"u8, decision.Route);
        Add(json, "authorizer"u8, decision.Authorizer);
        Add(json, "principal"u8, decision.Principal);
        if (decision.CacheHit is { } hit)
        {
            json.WriteBoolean("cacheHit"u8, hit);
        }

        if (decision.IsShadowed)
        {
            json.WriteBoolean("shadow"u8, true);
        }

        json.WriteNumber("durationMs"u8, (long)elapsed.TotalMicroseconds * 0.001m);
        Add(json, "traceId"u8, trace == default ? null : trace.ToHexString());
        Add(json, "requestId"u8, requestId);
        log.End(json, isRare: false);
    }

    private static void Add(Utf8JsonWriter json, ReadOnlySpan<byte> name, string? value)
    {
        if (value is not null)
        {
            json.WriteString(name, SafeText.Shorten(value, MaxLength));
        }
    }
}
