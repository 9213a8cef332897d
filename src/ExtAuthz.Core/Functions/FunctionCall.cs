namespace ExtAuthz.Core.Functions;

/// <summary>One call's inputs. They are copies, because a call can outlive its request.</summary>
/// <param name="Event">The event, as JSON.</param>
/// <param name="TraceParent">The request's W3C trace context, for when the call has no span of its own.</param>
/// <param name="TimeLeft">How long the request can wait for the answer.</param>
internal sealed record FunctionCall(ReadOnlyMemory<byte> Event, string? TraceParent, TimeSpan TimeLeft);
