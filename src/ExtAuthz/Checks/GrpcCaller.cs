using System.Diagnostics;
using ExtAuthz.Core.Requests;
using Grpc.Core;

namespace ExtAuthz.Checks;

/// <summary>Envoy's own call, as against the request that it asks about.</summary>
internal sealed class GrpcCaller(ServerCallContext call) : ICaller
{
    private static readonly TimeSpan LongestMargin = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    // Kestrel reuses a call's objects once it has ended, but a shared fetch that it started may still ask for these.
    private readonly string? _traceParent = call.GetHttpContext().Request.Headers.TraceParent;
    private readonly string? _traceState = call.GetHttpContext().Request.Headers.TraceState;

    /// <summary>Ends a little before the deadline, past which Envoy would see an error in place of a denial.</summary>
    public TimeSpan TimeLeft => call.Deadline - DateTime.UtcNow is var left && left < LongestWait
        ? TimeSpan.FromTicks(Math.Max(0, left.Ticks - Math.Min(left.Ticks / 4, LongestMargin.Ticks)))
        : LongestWait;

    public CancellationToken HungUp => call.CancellationToken;

    /// <summary>Envoy's span. A <c>traceparent</c> among the request's headers is the client's own, and is not believed.</summary>
    public ActivityContext Parent => ActivityContext.TryParse(_traceParent, _traceState, isRemote: true, out var parent) ? parent : default;

    public string? TraceParent => Parent == default ? null : _traceParent;
}
