using System.Diagnostics;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.StandIn;
using ExtAuthz.Telemetry;

namespace ExtAuthz.Dev;

/// <summary>Holds one request's decision until the stand-in knows the status, so that both go on one line.</summary>
internal sealed class RequestLine(DevLog log) : IDecisionLog
{
    private Decision? _decision;
    private ActivityTraceId _traceId;

    public void Write(Decision decision, Request? request, TimeSpan elapsed, ActivityTraceId traceId)
    {
        _decision = decision;
        _traceId = traceId;
    }

    public void Print(ProxyResult result) => log.Write(result, _decision, _traceId);
}
