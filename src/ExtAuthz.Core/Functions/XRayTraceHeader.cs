using System.Diagnostics;

namespace ExtAuthz.Core.Functions;

/// <summary>
/// <c>X-Amzn-Trace-Id</c>, the only trace context that Lambda passes to a function.
/// See https://docs.aws.amazon.com/xray/latest/devguide/xray-concepts.html#xray-concepts-tracingheader.
/// </summary>
internal static class XRayTraceHeader
{
    public const string Name = "x-amzn-trace-id";

    /// <summary>Converts a W3C <c>traceparent</c>. Returns null if there is no valid one.</summary>
    public static string? FromTraceParent(string? traceParent)
    {
        if (!ActivityContext.TryParse(traceParent, traceState: null, out var parent))
        {
            return null;
        }

        var traceId = parent.TraceId.ToHexString();
        var sampled = parent.TraceFlags.HasFlag(ActivityTraceFlags.Recorded) ? 1 : 0;
        return $"Root=1-{traceId[..8]}-{traceId[8..]};Parent={parent.SpanId};Sampled={sampled}";
    }

    public static string NewRoot(DateTimeOffset now) =>
        $"Root=1-{now.ToUnixTimeSeconds():x8}-{ActivityTraceId.CreateRandom().ToHexString().AsSpan(8)}";
}
