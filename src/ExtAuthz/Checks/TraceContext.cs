using System.Diagnostics;

namespace ExtAuthz.Checks;

/// <summary>Reads W3C trace context. Envoy copies <c>tracestate</c> from the client, so it may hold anything.</summary>
internal static class TraceContext
{
    // The length that https://www.w3.org/TR/trace-context/#tracestate-limits asks to keep.
    private const int MaxTraceStateLength = 512;

    /// <summary>The default value when there is no valid <c>traceparent</c>.</summary>
    public static ActivityContext Parse(string? traceParent, string? traceState) =>
        ActivityContext.TryParse(traceParent, CleanTraceState(traceState), isRemote: true, out var parent) ? parent : default;

    // It is exported with every span of the check. A large one could make the collector reject other checks' spans with it.
    private static string? CleanTraceState(string? traceState)
    {
        if (traceState is null || traceState.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return null;
        }

        if (traceState.Length <= MaxTraceStateLength)
        {
            return traceState;
        }

        var endOfLastWholeEntry = traceState.LastIndexOf(',', MaxTraceStateLength);
        return endOfLastWholeEntry > 0 ? traceState[..endOfLastWholeEntry] : null;
    }
}
