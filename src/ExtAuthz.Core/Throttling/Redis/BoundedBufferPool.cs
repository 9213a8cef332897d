using System.Buffers;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>Limits the memory for one connection's unread answers. The library would buffer an answer of any size.</summary>
internal sealed class BoundedBufferPool : MemoryPool<byte>
{
    private const int MaxBytes = 16_000_000;

    private long _rentedBytes;

    public override int MaxBufferSize => MaxBytes;

    /// <exception cref="IOException">The limit is reached. The library then closes the socket.</exception>
    public override IMemoryOwner<byte> Rent(int minBufferSize = -1)
    {
        if (Volatile.Read(ref _rentedBytes) + minBufferSize > MaxBytes)
        {
            throw new IOException($"Redis sent an answer of more than {MaxBytes} bytes.");
        }

        var buffer = Shared.Rent(minBufferSize);
        Interlocked.Add(ref _rentedBytes, buffer.Memory.Length);
        return new RentedBuffer(this, buffer);
    }

    protected override void Dispose(bool disposing)
    {
        // The buffers belong to the shared pool.
    }

    private sealed class RentedBuffer(BoundedBufferPool pool, IMemoryOwner<byte> buffer) : IMemoryOwner<byte>
    {
        private int _length = buffer.Memory.Length;

        public Memory<byte> Memory => buffer.Memory;

        public void Dispose()
        {
            Interlocked.Add(ref pool._rentedBytes, -Interlocked.Exchange(ref _length, 0));
            buffer.Dispose();
        }
    }
}
