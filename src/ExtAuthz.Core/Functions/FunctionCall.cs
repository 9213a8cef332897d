using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Functions;

/// <summary>One call's inputs. They are copies, because a call can outlive its request.</summary>
/// <param name="Event">The event, as JSON.</param>
/// <param name="TraceParent">The request's W3C trace context, for when the call has no span of its own.</param>
/// <param name="TimeLeft">How long the request can wait for the answer.</param>
internal sealed record FunctionCall(ReadOnlyMemory<byte> Event, string? TraceParent, TimeSpan TimeLeft)
{
    /// <summary>Whether the call is sent again when its connection closes without an answer. The function may have run by then.</summary>
    public bool MayRunTwice { get; init; } = true;

    /// <summary>Acts as an early timeout: a call that still waits for a slot is never sent.</summary>
    public CancellationToken HungUp { get; init; }

    /// <summary>The client releases it when it has finished with the event, which can be after the timeout.</summary>
    public MemoryBudget.Lease? EventMemory { get; init; }

    public MemoryBudget.Lease? AnswerMemory { get; init; }
}
