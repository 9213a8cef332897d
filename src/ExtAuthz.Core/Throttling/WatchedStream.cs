using System.Diagnostics;
using System.Net.Sockets;

namespace ExtAuthz.Core.Throttling;

/// <summary>A connection to Redis that can tell whose turn it is: ours to write or read, or Redis's to answer.</summary>
internal sealed class WatchedStream(Socket socket) : NetworkStream(socket, ownsSocket: false)
{
    // An answer of ours is a few dozen bytes. The library would buffer one of any size, until its command timed out.
    private const int MaxBytesPerSecond = 4_000_000;

    private long _second;
    private int _bytesInSecond;
    private long _writtenAt;
    private volatile bool _isWaiting;

    /// <summary>The timestamp of the first write since <see cref="ForgetWrites"/>, or 0.</summary>
    public long WrittenAt => Volatile.Read(ref _writtenAt);

    /// <summary>Whether all that Redis sent has been read and handled.</summary>
    public bool IsDrained
    {
        get
        {
            try
            {
                // In this order: the reader stops waiting before it takes bytes from the socket.
                return Socket.Available == 0 && _isWaiting;
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                return true;
            }
        }
    }

    public void ForgetWrites() => Volatile.Write(ref _writtenAt, 0);

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        // An empty read waits for bytes and leaves them in the socket, so they are never out of IsDrained's sight.
        do
        {
            _isWaiting = true;
            _ = await base.ReadAsync(Memory<byte>.Empty, cancellationToken);
            _isWaiting = false;
        }
        while (!Socket.Poll(0, SelectMode.SelectRead));

        return NoteRead(await base.ReadAsync(buffer, cancellationToken));
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override int Read(Span<byte> buffer)
    {
        _isWaiting = true;
        Socket.Poll(-1, SelectMode.SelectRead);
        _isWaiting = false;
        return NoteRead(Socket.Receive(buffer));
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        // Not awaited first: a write that has to wait for room is Redis's turn too.
        var write = base.WriteAsync(buffer, cancellationToken);
        NoteWrite();
        return write;
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Socket.Send(buffer);
        NoteWrite();
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    private int NoteRead(int count)
    {
        var second = Environment.TickCount64 / 1000;
        (_second, _bytesInSecond) = (second, count + (second == _second ? _bytesInSecond : 0));
        return _bytesInSecond <= MaxBytesPerSecond ? count : throw new IOException("Redis sent more than any answers of ours can be.");
    }

    private void NoteWrite() => Interlocked.CompareExchange(ref _writtenAt, Stopwatch.GetTimestamp(), 0);
}
