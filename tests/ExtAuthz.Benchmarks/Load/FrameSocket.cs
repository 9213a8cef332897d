using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;

namespace ExtAuthz.Benchmarks.Load;

internal enum FrameType : byte
{
    Data = 0,
    Headers = 1,
    Reset = 3,
    Settings = 4,
    Ping = 6,
    GoAway = 7,
    WindowUpdate = 8,
}

internal readonly ref struct Frame(FrameType type, byte flags, int stream, ReadOnlySpan<byte> payload)
{
    public const byte EndStream = 1;
    public const byte Ack = 1;
    public const byte EndHeaders = 4;

    public FrameType Type { get; } = type;
    public byte Flags { get; } = flags;
    public int Stream { get; } = stream;
    public ReadOnlySpan<byte> Payload { get; } = payload;
}

/// <summary>HTTP/2 frames over a socket that never blocks, many to a system call.</summary>
internal sealed class FrameSocket : IDisposable
{
    private const int HeaderSize = 9;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly byte[] _input = new byte[1 << 18];
    private byte[] _output = new byte[1 << 18];
    private int _inputStart;
    private int _inputEnd;
    private int _outputEnd;

    public FrameSocket(IPEndPoint server)
    {
        _socket.Connect(server);
        _socket.Send("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"u8);
        _socket.Blocking = false;
    }

    /// <summary>Queues a frame, and returns its payload for the caller to fill.</summary>
    public Span<byte> Queue(FrameType type, byte flags, int stream, int length)
    {
        if (_outputEnd + HeaderSize + length > _output.Length)
        {
            Array.Resize(ref _output, _output.Length * 2);
        }

        var frame = _output.AsSpan(_outputEnd, HeaderSize + length);
        _outputEnd += frame.Length;
        BinaryPrimitives.WriteInt32BigEndian(frame, (length << 8) | (byte)type);
        frame[4] = flags;
        BinaryPrimitives.WriteInt32BigEndian(frame[5..], stream);
        return frame[HeaderSize..];
    }

    public void Flush()
    {
        if (_outputEnd > 0)
        {
            var sent = _socket.Send(_output.AsSpan(0, _outputEnd), SocketFlags.None, out var error);
            ThrowIfLost(error);
            _output.AsSpan(sent.._outputEnd).CopyTo(_output);
            _outputEnd -= sent;
        }
    }

    /// <summary>Takes in what has arrived, waiting that long for the first byte.</summary>
    public void Fill(TimeSpan wait)
    {
        if (!_socket.Poll(wait, SelectMode.SelectRead))
        {
            return;
        }

        _input.AsSpan(_inputStart.._inputEnd).CopyTo(_input);
        (_inputStart, _inputEnd) = (0, _inputEnd - _inputStart);
        var received = _socket.Receive(_input.AsSpan(_inputEnd), SocketFlags.None, out var error);
        ThrowIfLost(received == 0 && error == SocketError.Success ? SocketError.Shutdown : error);
        _inputEnd += received;
    }

    public bool TryRead(out Frame frame)
    {
        var rest = _input.AsSpan(_inputStart.._inputEnd);
        var length = rest.Length < HeaderSize ? 0 : (int)(BinaryPrimitives.ReadUInt32BigEndian(rest) >> 8);
        if (rest.Length < HeaderSize + length)
        {
            frame = default;
            return false;
        }

        frame = new Frame((FrameType)rest[3], rest[4], BinaryPrimitives.ReadInt32BigEndian(rest[5..]), rest.Slice(HeaderSize, length));
        _inputStart += HeaderSize + length;
        return true;
    }

    public void Dispose() => _socket.Dispose();

    private static void ThrowIfLost(SocketError error)
    {
        if (error is not (SocketError.Success or SocketError.WouldBlock))
        {
            throw new BenchmarkException($"the connection was lost: {error}");
        }
    }
}
