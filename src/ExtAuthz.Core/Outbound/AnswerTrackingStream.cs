namespace ExtAuthz.Core.Outbound;

/// <summary>
/// An HTTP/1.1 connection that throws <see cref="UnansweredException"/> if it closes between a request and the first byte of its answer.
/// The HTTP client alone reports that in the same way as an answer that was cut short, which must not be retried.
/// </summary>
internal sealed class AnswerTrackingStream(Stream connection) : Stream
{
    // The client keeps a read pending on an idle connection, so a read and a write can overlap.
    private readonly Lock _lock = new();
    private bool _awaitsAnswer;
    private bool _isClosed;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        int count;
        try
        {
            count = await connection.ReadAsync(buffer, cancellationToken);
        }
        catch (IOException)
        {
            OnClosed();
            throw;
        }

        if (count > 0)
        {
            OnAnswerBytes();
        }
        else if (!buffer.IsEmpty)
        {
            OnClosed();
        }

        return count;
    }

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        OnRequestBytes();
        try
        {
            await connection.WriteAsync(buffer, cancellationToken);
        }
        catch (IOException)
        {
            OnClosed();
            throw;
        }
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => connection.FlushAsync(cancellationToken);

    public override void Flush() => connection.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            connection.Dispose();
        }

        base.Dispose(disposing);
    }

    private void OnRequestBytes()
    {
        lock (_lock)
        {
            _awaitsAnswer = true;
            ThrowIfUnanswered();
        }
    }

    private void OnAnswerBytes()
    {
        lock (_lock)
        {
            _awaitsAnswer = false;
        }
    }

    private void OnClosed()
    {
        lock (_lock)
        {
            _isClosed = true;
            ThrowIfUnanswered();
        }
    }

    private void ThrowIfUnanswered()
    {
        if (_isClosed && _awaitsAnswer)
        {
            throw new UnansweredException();
        }
    }
}
