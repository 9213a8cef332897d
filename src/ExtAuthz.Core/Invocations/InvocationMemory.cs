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

    // The queue of a function that hangs must leave room for the requests of the others.
    private const double ShareOfWaitingRequests = 0.5;

    private readonly MemoryBudget _budget = new(maxBytes);
    private readonly Lock _lock = new();
    private readonly Dictionary<Uri, int> _requestsByFunction = [];

    public long UsedBytes => _budget.UsedBytes;

    /// <summary>Takes a third of the heap that a container allows, so that its checks keep the rest.</summary>
    public static InvocationMemory ForThisProcess() =>
        new(Math.Clamp(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3, MinBytes, MaxBytes));

    /// <summary>Covers a request without its body. The web server holds the headers a second time, in UTF-16.</summary>
    /// <exception cref="MemoryExhaustedException">Too many requests are in flight.</exception>
    public IDisposable Admit(Invocation invocation)
    {
        var function = invocation.Client.Settings;
        lock (_lock)
        {
            var requests = _requestsByFunction.GetValueOrDefault(function.Url);
            var lease = requests < function.MaxConcurrency
                ? _budget.StartLease(ShareOfLargeRequests)
                : _budget.StartLease(ShareOfWaitingRequests, ShareOfWaitingRequests);
            lease.Resize(BytesPerRequest + (invocation.Bytes * 2));
            _requestsByFunction[function.Url] = requests + 1;
            return new Admission(this, function.Url, lease);
        }
    }

    public MemoryBudget.Lease StartRequestBody() => _budget.StartLease(ShareOfLargeRequests);

    public MemoryBudget.Lease StartAnswer() => _budget.StartLease(ShareOfLargeAnswers);

    private void EndRequest(Uri function)
    {
        lock (_lock)
        {
            _requestsByFunction[function]--;
            if (_requestsByFunction[function] == 0)
            {
                _requestsByFunction.Remove(function);
            }
        }
    }

    private sealed class Admission(InvocationMemory owner, Uri function, MemoryBudget.Lease lease) : IDisposable
    {
        private bool _isReleased;

        public void Dispose()
        {
            if (!Interlocked.Exchange(ref _isReleased, true))
            {
                lease.Dispose();
                owner.EndRequest(function);
            }
        }
    }
}
