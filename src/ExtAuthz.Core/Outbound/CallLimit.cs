namespace ExtAuthz.Core.Outbound;

/// <summary>What a call needs from a <see cref="CallLimit"/>.</summary>
/// <param name="MaxConcurrency">The most calls that may be in flight while this one is, itself included.</param>
/// <param name="TimeLeft">How long its answer will be of use.</param>
/// <param name="Bytes">The memory that it retains while it waits.</param>
internal readonly record struct SlotRequest(int MaxConcurrency, TimeSpan TimeLeft, int Bytes);

/// <summary>
/// Limits the concurrent calls to one endpoint, and queues the rest. Calls start in order of arrival while the oldest can still finish
/// in time. Otherwise the newest starts first: under overload, strict order would start every call just before its timeout.
/// </summary>
internal sealed class CallLimit(TimeProvider clock)
{
    public const int MaxWaitingCalls = 10_000;
    public const int MaxWaitingBytes = 32_000_000;

    private readonly Lock _lock = new();
    private readonly LinkedList<Waiter> _waiters = [];

    // Callers with different settings can share an endpoint, so each call in flight brings its own limit.
    private readonly Dictionary<int, int> _callsInFlightByLimit = [];
    private int _callsInFlight;
    private int _endpointLimit = int.MaxValue;
    private long _waitingBytes;
    private TimeSpan _averageCallDuration;

    /// <summary>Waits for a slot. Dispose it when the endpoint has finished with the call.</summary>
    /// <exception cref="FetchException">The queue is full, or no slot became free before <paramref name="timeout"/> fired.</exception>
    public Task<IDisposable> EnterAsync(SlotRequest request, CancellationToken timeout)
    {
        lock (_lock)
        {
            if (_waiters.Count == 0 && HasRoomFor(request))
            {
                return Task.FromResult<IDisposable>(TakeSlot(request));
            }

            var node = Enqueue(request);
            node.Value.OnTimeout = timeout.Register(() => GiveUp(node));
            StartWaiters();
            return node.Value.Slot.Task;
        }
    }

    /// <summary>Applies a limit that the endpoint itself has announced, on top of each call's own. Null removes it.</summary>
    public void SetEndpointLimit(int? maxConcurrency)
    {
        lock (_lock)
        {
            _endpointLimit = maxConcurrency ?? int.MaxValue;
        }
    }

    private bool HasRoomFor(SlotRequest request)
    {
        var limit = Math.Min(request.MaxConcurrency, _endpointLimit);
        foreach (var limitOfRunningCall in _callsInFlightByLimit.Keys)
        {
            limit = Math.Min(limit, limitOfRunningCall);
        }

        return _callsInFlight < limit;
    }

    private Slot TakeSlot(SlotRequest request)
    {
        _callsInFlight++;
        _callsInFlightByLimit[request.MaxConcurrency] = _callsInFlightByLimit.GetValueOrDefault(request.MaxConcurrency) + 1;
        return new Slot(this, request.MaxConcurrency, clock.GetTimestamp());
    }

    private void ReleaseSlot(int maxConcurrency, long takenAt)
    {
        lock (_lock)
        {
            _callsInFlight--;
            _callsInFlightByLimit[maxConcurrency]--;
            if (_callsInFlightByLimit[maxConcurrency] == 0)
            {
                _callsInFlightByLimit.Remove(maxConcurrency);
            }

            // A moving average, in which the latest call counts for a quarter.
            _averageCallDuration += (clock.GetElapsedTime(takenAt) - _averageCallDuration) / 4;
            StartWaiters();
        }
    }

    private LinkedListNode<Waiter> Enqueue(SlotRequest request)
    {
        if (_waiters.Count >= MaxWaitingCalls)
        {
            throw FetchException.QueueFull($"{MaxWaitingCalls} calls are already waiting for it");
        }

        if (_waitingBytes + request.Bytes > MaxWaitingBytes)
        {
            throw FetchException.QueueFull($"{MaxWaitingBytes / 1_000_000} MB of calls are already waiting for it");
        }

        _waitingBytes += request.Bytes;
        return _waiters.AddLast(new Waiter(request, clock.GetTimestamp()));
    }

    private void Dequeue(LinkedListNode<Waiter> node)
    {
        _waiters.Remove(node);
        node.Value.OnTimeout.Unregister();
        _waitingBytes -= node.Value.Request.Bytes;
    }

    private void StartWaiters()
    {
        while (_waiters.First is { } oldest)
        {
            var next = CanFinishInTime(oldest.Value) ? oldest : _waiters.Last!;
            if (!HasRoomFor(next.Value.Request))
            {
                return;
            }

            Dequeue(next);
            next.Value.Slot.SetResult(TakeSlot(next.Value.Request));
        }
    }

    // Both margins allow for a call that is slower than the average.
    private bool CanFinishInTime(Waiter waiter)
    {
        var timeLeft = waiter.Request.TimeLeft - clock.GetElapsedTime(waiter.QueuedAt);
        return timeLeft > _averageCallDuration * 2 && timeLeft > waiter.Request.TimeLeft / 4;
    }

    private void GiveUp(LinkedListNode<Waiter> node)
    {
        lock (_lock)
        {
            var hasStarted = node.List is null;
            if (hasStarted)
            {
                return;
            }

            Dequeue(node);
            node.Value.Slot.SetException(FetchException.TimedOut($"no slot became free in time (calls in flight: {_callsInFlight})"));
            StartWaiters();
        }
    }

    private sealed record Waiter(SlotRequest Request, long QueuedAt)
    {
        public TaskCompletionSource<IDisposable> Slot { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public CancellationTokenRegistration OnTimeout { get; set; }
    }

    private sealed class Slot(CallLimit owner, int maxConcurrency, long takenAt) : IDisposable
    {
        private bool _isReleased;

        public void Dispose()
        {
            if (!Interlocked.Exchange(ref _isReleased, true))
            {
                owner.ReleaseSlot(maxConcurrency, takenAt);
            }
        }
    }
}
