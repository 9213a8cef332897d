using System.Diagnostics;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Telemetry;

/// <summary>Is told of every decision. It must not block or throw.</summary>
internal interface IDecisionLog
{
    void Write(Decision decision, Request? request, TimeSpan elapsed, ActivityTraceId traceId);
}
