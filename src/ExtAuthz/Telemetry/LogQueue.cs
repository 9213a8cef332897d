using System.Buffers;

namespace ExtAuthz.Telemetry;

/// <summary>Takes lines without ever waiting for whoever reads them. A thread of its own writes them in batches.</summary>
internal sealed class LogQueue : IDisposable
{
    /// <summary>What may wait to be written. Past it lines are dropped and counted.</summary>
    public const int MaxBytes = 2_000_000;

    // Kept for the rare lines, so that a flood of decisions cannot hide a failed reload.
    private const int Reserve = 200_000;

    private static readonly TimeSpan BatchTime = TimeSpan.FromMilliseconds(5);

    private readonly Stream _output;
    private readonly Thread _writer;
    private readonly object _lock = new();
    private ArrayBufferWriter<byte> _pending = new();
    private long _dropped;
    private bool _isClosed;

    public LogQueue(Stream output)
    {
        _output = output;
        _writer = new Thread(WriteAll) { IsBackground = true, Name = "log" };
        _writer.Start();
    }

    public long Dropped => Interlocked.Read(ref _dropped);

    public void Add(ReadOnlySpan<byte> line, bool isRare)
    {
        lock (_lock)
        {
            if (_pending.WrittenCount + line.Length > MaxBytes - (isRare ? 0 : Reserve))
            {
                Interlocked.Increment(ref _dropped);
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

    /// <summary>Writes what is left, unless nobody reads it.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _isClosed = true;
            Monitor.Pulse(_lock);
        }

        _writer.Join(TimeSpan.FromSeconds(2));
    }

    private void WriteAll()
    {
        for (var batch = new ArrayBufferWriter<byte>(); ; batch.ResetWrittenCount())
        {
            lock (_lock)
            {
                while (_pending.WrittenCount == 0)
                {
                    if (_isClosed)
                    {
                        return;
                    }

                    Monitor.Wait(_lock);
                }

                (batch, _pending) = (_pending, batch);
            }

            Write(batch.WrittenSpan);

            // Under load, one write then carries many lines.
            Thread.Sleep(BatchTime);
        }
    }

    private void Write(ReadOnlySpan<byte> lines)
    {
        try
        {
            _output.Write(lines);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Interlocked.Add(ref _dropped, lines.Count((byte)'\n'));
        }
    }
}
