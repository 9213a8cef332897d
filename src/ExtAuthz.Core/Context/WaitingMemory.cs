using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Context;

/// <summary>Limits the memory of checks that wait for an outbound call. Each retains its whole message, including a signed body.</summary>
internal static class WaitingMemory
{
    public const int MaxBytes = 64_000_000;

    /// <summary>Checks up to this size are limited only by count, so that a flood of large ones cannot lock them out.</summary>
    public const int SmallCheckBytes = 16_000;

    // A line's name and list entry take memory too, which matters when a request has thousands of short ones.
    private const int BytesPerHeaderLine = 32;

    private static long _reservedBytes;

    /// <summary>The bytes that a check must reserve before it waits.</summary>
    public static long BytesToReserve(Request request)
    {
        long bytes = request.Body.Length + request.Target.Length + request.Certificate.Length;
        foreach (var line in request.Headers.Lines)
        {
            bytes += line.Name.Length + line.Bytes.Length + BytesPerHeaderLine;
        }

        // One body may be larger than the limit. It can then wait only alone.
        return bytes <= SmallCheckBytes ? 0 : Math.Min(bytes, MaxBytes);
    }

    public static bool TryReserve(long bytes)
    {
        if (bytes == 0 || Interlocked.Add(ref _reservedBytes, bytes) <= MaxBytes)
        {
            return true;
        }

        Release(bytes);
        return false;
    }

    public static void Release(long bytes) => Interlocked.Add(ref _reservedBytes, -bytes);
}
