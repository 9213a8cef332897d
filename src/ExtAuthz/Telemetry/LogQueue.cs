using System.Buffers;

namespace ExtAuthz.Telemetry;

/// <summary>Low-priority lines are dropped first, so that a flood of decisions cannot hide a failed reload.</summary>
internal enum LogPriority
{
    Low,
    High,
}

/// <summary>Accepts log lines without blocking. A background thread writes them in batches.</summary>
internal sealed class LogQueue : IDisposable
{
    private const int MaxPendingBytes = 2_000_000;
    private const int MaxPendingBytesForLowPriority = 1_800_000;

    private static readonly TimeSpan BatchInterval = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan MaxFlushTime = TimeSpan.FromSeconds(2);

    private readonly Stream _output;
    private readonly Thread _writer;
    private readonly object _lock = new();
    private ArrayBufferWriter<byte> _pending = new();
    private ArrayBufferWriter<byte> _batch = new();
    private long _droppedLines;
    private bool _isClosed;
    private bool _isNonBlocking;

    public LogQueue(Stream output)
    {
        _output = output;
        _writer = new Thread(WriteUntilClosed) { IsBackground = true, Name = "log" };
        _writer.Start();
    }

    /// <summary>Lines that did not fit in the queue or could not be written.</summary>
    public long DroppedLines => Interlocked.Read(ref _droppedLines);

    public void Add(ReadOnlySpan<byte> line, LogPriority priority)
    {
        var limit = priority == LogPriority.High ? MaxPendingBytes : MaxPendingBytesForLowPriority;
        lock (_lock)
        {
            if (_pending.WrittenCount + line.Length > limit)
            {
                Interlocked.Increment(ref _droppedLines);
                return;
            }

            if (_pending.WrittenCount == 0)
            {
                Monitor.Pulse(_lock);
            }

            _pending.Write(line);
            _pending.Write("\n"u8);
        }
    }

    /// <summary>Writes the remaining lines, but gives up on a reader that has stalled.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _isClosed = true;
            Monitor.Pulse(_lock);
        }

        _writer.Join(MaxFlushTime);
    }

    private void WriteUntilClosed()
    {
        while (WaitForBatch())
        {
            Write(_batch.WrittenMemory);
            _batch.ResetWrittenCount();

            // Lets lines accumulate, so that under load one write carries many.
            Thread.Sleep(BatchInterval);
        }
    }

    /// <summary>Moves the pending lines to the batch. False when the queue is closed and empty.</summary>
    private bool WaitForBatch()
    {
        lock (_lock)
        {
            while (_pending.WrittenCount == 0)
            {
                if (_isClosed)
                {
                    return false;
                }

                Monitor.Wait(_lock);
            }

            (_batch, _pending) = (_pending, _batch);
            return true;
        }
    }

    private void Write(ReadOnlyMemory<byte> lines)
    {
        try
        {
            if (_isNonBlocking)
            {
                _output.WriteAsync(lines).AsTask().GetAwaiter().GetResult();
            }
            else
            {
                _output.Write(lines.Span);
            }
        }
        catch (InvalidOperationException) when (!_isNonBlocking)
        {
            // Node makes a pipe that it shares non-blocking, and .NET then allows only asynchronous writes to it.
            _isNonBlocking = true;
            Write(lines);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Interlocked.Add(ref _droppedLines, lines.Span.Count((byte)'\n'));
        }
    }
}
