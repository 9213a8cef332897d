using System.Diagnostics;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Checks;

/// <summary>The proxy that waits for a check: its deadline, its span and its cancellation. It does not depend on gRPC.</summary>
internal sealed class CheckCaller(TimeSpan timeout, ActivityContext parentSpan, CancellationToken hungUp) : ICaller
{
    private static readonly TimeSpan MaxMargin = TimeSpan.FromMilliseconds(250);

    private readonly long _started = Stopwatch.GetTimestamp();

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    /// <summary>Ends shortly before the deadline, after which Envoy would see an error instead of a denial.</summary>
    public TimeSpan TimeLeft
    {
        get
        {
            var untilDeadline = timeout - Elapsed;
            if (untilDeadline <= TimeSpan.Zero)
            {
                return TimeSpan.Zero;
            }

            var margin = TimeSpan.FromTicks(Math.Min(untilDeadline.Ticks / 4, MaxMargin.Ticks));
            return untilDeadline - margin;
        }
    }

    public CancellationToken HungUp => hungUp;

    /// <summary>Set when the proxy's message could not be read.</summary>
    public Denial? ReadFailure { get; set; }

    /// <summary>The proxy's span. A <c>traceparent</c> among the checked request's headers is the client's, and is ignored.</summary>
    public ActivityContext ParentSpan => parentSpan;

    public string? TraceParent =>
        parentSpan == default ? null : $"00-{parentSpan.TraceId}-{parentSpan.SpanId}-{(int)parentSpan.TraceFlags:x2}";
}
