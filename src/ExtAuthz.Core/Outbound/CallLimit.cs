using System.Diagnostics.CodeAnalysis;

namespace ExtAuthz.Core.Outbound;

/// <summary>Limits the concurrent calls to one endpoint, and the calls that wait for a slot.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to dispose of.")]
internal sealed class CallLimit(int maxConcurrency)
{
    public const int MaxWaiting = 10_000;

    private readonly SemaphoreSlim _slots = new(maxConcurrency);
    private int _waiting;

    /// <exception cref="FetchException">No slot became free in time.</exception>
    public async ValueTask<Slot> EnterAsync(CancellationToken timeout)
    {
        try
        {
            if (Interlocked.Increment(ref _waiting) > MaxWaiting)
            {
                throw new FetchException($"{MaxWaiting} calls are already waiting for it");
            }

            await _slots.WaitAsync(timeout);
            return new Slot(_slots);
        }
        catch (OperationCanceledException)
        {
            throw new FetchException($"it did not answer in time, with its limit of {maxConcurrency} calls in flight reached");
        }
        finally
        {
            Interlocked.Decrement(ref _waiting);
        }
    }

    internal readonly struct Slot(SemaphoreSlim slots) : IDisposable
    {
        public void Dispose() => slots.Release();
    }
}
