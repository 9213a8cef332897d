using System.Diagnostics;
using ExtAuthz.Core.Pipeline;

namespace ExtAuthz.Telemetry;

/// <summary>Is told of every decision. It must not block or throw.</summary>
internal interface IDecisionLog
{
    void Write(Decision decision, string? requestId, TimeSpan elapsed, ActivityTraceId traceId);
}
