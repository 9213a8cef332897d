using System.Diagnostics;
using ExtAuthz.Core.Invocations;

namespace ExtAuthz.Telemetry;

/// <summary>Logs the calls of function backends. <c>--log-decisions</c> treats a failed call as it does a denial.</summary>
internal sealed class InvocationLog(LoggedDecisions logged, JsonLog log) : IInvocationLog
{
    public void Write(Invocation invocation, ProxyResponse response, TimeSpan elapsed)
    {
        var hasFailed = response.Result != InvocationResult.Answered;
        if (!logged.Includes(hasFailed))
        {
            return;
        }

        var context = invocation.Context;
        var json = log.BeginLine(hasFailed ? LogLevel.Warning : LogLevel.Information, "invocation");
        json.WriteNumber("status"u8, response.Status);
        json.WriteIfPresent("result"u8, response.Result.Name);
        json.WriteIfPresent("detail"u8, response.Detail);
        json.WriteIfPresent("method"u8, context.Request.Method);
        json.WriteIfPresent("path"u8, context.WirePath);
        json.WriteIfPresent("route"u8, context.RouteKey?.Text);
        json.WriteIfPresent("integration"u8, invocation.Integration.Name);
        json.WriteDuration(elapsed);
        if (ActivityContext.TryParse(context.TraceParent, traceState: null, out var span))
        {
            json.WriteString("traceId"u8, span.TraceId.ToHexString());
        }

        json.WriteIfPresent("requestId"u8, context.Request.Headers["x-request-id"]);
        log.EndLine(json, LogPriority.Low);
    }

    public void WriteRejection(string detail)
    {
        if (logged.Includes(isDenial: true))
        {
            var json = log.BeginLine(LogLevel.Warning, "bridge_rejected");
            json.WriteString("detail"u8, detail);
            log.EndLine(json, LogPriority.Low);
        }
    }
}
