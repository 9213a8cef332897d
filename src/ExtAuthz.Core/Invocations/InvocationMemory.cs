using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Invocations;

/// <summary>Divides the memory of the function bridge among requests, events and answers.</summary>
internal sealed class InvocationMemory(long maxBytes)
{
    private const long MinBytes = 32_000_000;
    private const long MaxBytes = 160_000_000;

    // An estimate for a request's connection and its buffers.
    private const int BytesPerRequest = 12 * 1024;

    // An answer may use more than a request, because its function has already run.
    private const double ShareOfLargeRequests = 0.6;
    private const double ShareOfLargeAnswers = 0.8;

    private readonly MemoryBudget _budget = new(maxBytes);

    public long UsedBytes => _budget.UsedBytes;

    /// <summary>Takes a third of the heap that a container allows, so that its checks keep the rest.</summary>
    public static InvocationMemory ForThisProcess() =>
        new(Math.Clamp(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3, MinBytes, MaxBytes));

    /// <summary>Covers a request without its body. The web server holds the headers a second time, in UTF-16.</summary>
    /// <exception cref="MemoryExhaustedException">Too many requests are in flight.</exception>
    public MemoryBudget.Lease Admit(Invocation invocation)
    {
        var lease = _budget.StartLease(ShareOfLargeRequests);
        lease.Resize(BytesPerRequest + (invocation.Bytes * 2));
        return lease;
    }

    public MemoryBudget.Lease StartRequestBody() => _budget.StartLease(ShareOfLargeRequests);

    public MemoryBudget.Lease StartAnswer() => _budget.StartLease(ShareOfLargeAnswers);
}
