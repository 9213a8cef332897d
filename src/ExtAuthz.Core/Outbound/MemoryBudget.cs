namespace ExtAuthz.Core.Outbound;

/// <summary>
/// Limits the bytes that bodies in flight hold together. Large bodies may fill only a share of it, so that they cannot lock out
/// ordinary requests.
/// </summary>
internal sealed class MemoryBudget(long maxBytes)
{
    /// <summary>A lease up to this size counts as small.</summary>
    public const int SmallLeaseBytes = 64 * 1024;

    private readonly Lock _lock = new();
    private long _usedBytes;

    public long UsedBytes => Volatile.Read(ref _usedBytes);

    /// <summary>Starts a lease of no bytes.</summary>
    /// <param name="shareWhenLarge">From 0 to 1: how full the budget may be after this lease has grown large.</param>
    /// <param name="shareWhenSmall">The same, while it is small.</param>
    public Lease StartLease(double shareWhenLarge, double shareWhenSmall = 1) =>
        new(this, (long)(maxBytes * shareWhenLarge), (long)(maxBytes * shareWhenSmall));

    private void Change(long difference, long ceiling)
    {
        if (difference > 0 && _usedBytes + difference > ceiling)
        {
            throw new MemoryExhaustedException($"bodies in flight already hold {_usedBytes / 1_000_000} of {maxBytes / 1_000_000} MB");
        }

        _usedBytes += difference;
    }

    /// <summary>The part of the budget that one buffer holds.</summary>
    internal sealed class Lease(MemoryBudget budget, long ceilingWhenLarge, long ceilingWhenSmall) : IDisposable
    {
        private long _bytes;
        private bool _isReleased;

        /// <exception cref="MemoryExhaustedException">The budget has no room, or the lease was released.</exception>
        public void Resize(long bytes)
        {
            lock (budget._lock)
            {
                // A late answer can arrive after its request has ended.
                if (_isReleased)
                {
                    throw new MemoryExhaustedException("its request has ended");
                }

                budget.Change(bytes - _bytes, bytes <= SmallLeaseBytes ? ceilingWhenSmall : ceilingWhenLarge);
                _bytes = bytes;
            }
        }

        public void Dispose()
        {
            lock (budget._lock)
            {
                budget._usedBytes -= _bytes;
                _bytes = 0;
                _isReleased = true;
            }
        }
    }
}
