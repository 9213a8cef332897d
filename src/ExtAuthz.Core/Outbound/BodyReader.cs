namespace ExtAuthz.Core.Outbound;

/// <summary>Reads a body into one buffer. The buffer grows as bytes arrive, so a length that is only claimed takes no memory.</summary>
internal static class BodyReader
{
    private const int FirstBufferBytes = 16 * 1024;

    // Few large steps leave less garbage than doubling: 1.1 MB on the way to 6 MB.
    private const int GrowthFactor = 8;

    /// <summary>Returns null as soon as the body is known to be over <paramref name="maxBytes"/>.</summary>
    /// <exception cref="MemoryExhaustedException">The buffer does not fit <paramref name="memory"/>.</exception>
    public static async ValueTask<ArraySegment<byte>?> ReadAsync(
        Stream body, long? statedLength, int maxBytes, MemoryBudget.Lease? memory, Action? beforeNextRead, CancellationToken cancel)
    {
        if (statedLength > maxBytes)
        {
            return null;
        }

        // With no stated length, one byte past the limit shows that the body is over it.
        var bytesToRead = (int?)statedLength ?? maxBytes + 1;
        byte[] buffer = [];
        var count = 0;
        while (count < bytesToRead)
        {
            if (count == buffer.Length)
            {
                buffer = Grow(buffer, bytesToRead, memory);
            }

            var read = await body.ReadAsync(buffer.AsMemory(count), cancel);
            if (read == 0)
            {
                break;
            }

            count += read;
            if (count < bytesToRead)
            {
                beforeNextRead?.Invoke();
            }
        }

        if (count > maxBytes)
        {
            return null;
        }

        return new ArraySegment<byte>(buffer, 0, count);
    }

    private static byte[] Grow(byte[] buffer, int maxLength, MemoryBudget.Lease? memory)
    {
        var nextStep = Math.Max(FirstBufferBytes, buffer.Length * GrowthFactor);
        var length = Math.Min(nextStep, maxLength);
        memory?.Resize(length);
        var larger = GC.AllocateUninitializedArray<byte>(length);
        buffer.CopyTo(larger, 0);
        return larger;
    }
}
