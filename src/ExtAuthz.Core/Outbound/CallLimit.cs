using System.Diagnostics.CodeAnalysis;

namespace ExtAuthz.Core.Outbound;

/// <summary>Bounds the calls in flight to one place, and the calls that wait for a turn.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to dispose of.")]
internal sealed class CallLimit(int maxConcurrency)
{
    public const int MaxWaiting = 10_000;

    private readonly SemaphoreSlim _turns = new(maxConcurrency);
    private int _waiting;

    /// <exception cref="FetchException">No turn came in time.</exception>
    public async ValueTask<Turn> EnterAsync(CancellationToken timeout)
    {
        try
        {
            if (Interlocked.Increment(ref _waiting) > MaxWaiting)
            {
                throw new FetchException($"{MaxWaiting} calls are already waiting for it");
            }

            await _turns.WaitAsync(timeout);
            return new Turn(_turns);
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

    internal readonly struct Turn(SemaphoreSlim turns) : IDisposable
    {
        public void Dispose() => turns.Release();
    }
}
