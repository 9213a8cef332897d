using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;

namespace ExtAuthz.Benchmarks.Load;

/// <summary>
/// Just enough of a gRPC client to send checks on one connection and verify their answers. A general client costs more per call than
/// the servers do, and could not keep them busy from one core. Trailers are not decoded: a call that ends without exactly one
/// message is an error.
/// </summary>
internal sealed class CheckConnection : IDisposable
{
    private const int MaxFrameSize = 16_384;
    private const int DefaultWindow = 65_535;
    private const int ReceiveWindow = 1 << 24;
    private const int MessagePrefix = 5;
    private const int MaxConcurrentStreamsSetting = 3;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly FrameSocket _frames;
    private readonly CallHeaders _headers;
    private readonly Dictionary<int, Call> _calls = [];
    private readonly Stack<ArrayBufferWriter<byte>> _spareBuffers = [];
    private int _nextStream = 1;
    private uint _maxStreams = 1_000;
    private long _sendWindow = DefaultWindow;
    private int _unacknowledged;
    private long _lastProgress;

    public CheckConnection(IPEndPoint server, bool traced)
    {
        _frames = new FrameSocket(server);
        _headers = new CallHeaders(traced);
        _frames.Queue(FrameType.Settings, 0, 0, 0);
        Grant(ReceiveWindow);
    }

    public int InFlight => _calls.Count;

    public long Answered { get; private set; }

    /// <summary>A check must fit its stream's first window. One of several frames must be the only one in flight.</summary>
    public bool HasRoom => _calls.Count < _maxStreams && _sendWindow >= MaxFrameSize;

    /// <summary>Queues a check whose latency counts from the timestamp <paramref name="due"/>.</summary>
    public void Send(Check check, long due)
    {
        var block = _headers.Next();
        block.CopyTo(_frames.Queue(FrameType.Headers, Frame.EndHeaders, _nextStream, block.Length));

        QueueMessage(check.Message);

        if (_calls.Count == 0)
        {
            _lastProgress = Stopwatch.GetTimestamp();
        }

        _calls.Add(_nextStream, new Call(check, due, _spareBuffers.TryPop(out var spare) ? spare : new()));
        _nextStream += 2;
    }

    /// <summary>Sends what is queued and verifies what has come back.</summary>
    public void Exchange(TimeSpan wait, List<TimeSpan>? latencies = null)
    {
        _frames.Flush();
        _frames.Fill(wait);
        var now = Stopwatch.GetTimestamp();
        while (_frames.TryRead(out var frame))
        {
            Handle(frame);
            if (frame.Type is FrameType.Data or FrameType.Headers && (frame.Flags & Frame.EndStream) != 0)
            {
                var due = Finish(frame.Stream);
                latencies?.Add(Stopwatch.GetElapsedTime(due, now));
                _lastProgress = now;
            }
        }

        if ((_calls.Count > 0 || !HasRoom) && Stopwatch.GetElapsedTime(_lastProgress, now) > Patience)
        {
            throw new BenchmarkException($"{_calls.Count} checks had no answer in {Patience.TotalSeconds} s");
        }
    }

    public void Dispose() => _frames.Dispose();

    private void QueueMessage(ReadOnlySpan<byte> message)
    {
        var firstLength = Math.Min(message.Length, MaxFrameSize - MessagePrefix);
        var first = QueueData(MessagePrefix + firstLength, isLast: firstLength == message.Length);
        first[0] = 0;
        BinaryPrimitives.WriteInt32BigEndian(first[1..], message.Length);
        message[..firstLength].CopyTo(first[MessagePrefix..]);

        var rest = message[firstLength..];
        while (!rest.IsEmpty)
        {
            var length = Math.Min(rest.Length, MaxFrameSize);
            rest[..length].CopyTo(QueueData(length, isLast: length == rest.Length));
            rest = rest[length..];
        }
    }

    private Span<byte> QueueData(int length, bool isLast)
    {
        _sendWindow -= length;
        return _frames.Queue(FrameType.Data, isLast ? Frame.EndStream : default, _nextStream, length);
    }

    private void Handle(Frame frame)
    {
        var payload = frame.Payload;
        switch (frame.Type)
        {
            case FrameType.Data:
                _calls[frame.Stream].Answer.Write(payload);
                _unacknowledged += payload.Length;
                if (_unacknowledged > ReceiveWindow / 2)
                {
                    Grant(_unacknowledged);
                    _unacknowledged = 0;
                }

                break;
            case FrameType.WindowUpdate when frame.Stream == 0:
                _sendWindow += BinaryPrimitives.ReadInt32BigEndian(payload);
                break;
            case FrameType.Settings when frame.Flags != Frame.Ack:
                ApplySettings(payload);
                break;
            case FrameType.Ping when frame.Flags != Frame.Ack:
                payload.CopyTo(_frames.Queue(FrameType.Ping, Frame.Ack, 0, payload.Length));
                break;
            case FrameType.Reset when _calls.ContainsKey(frame.Stream):
                throw new BenchmarkException($"the server reset a call with HTTP/2 error {BinaryPrimitives.ReadInt32BigEndian(payload)}");
            case FrameType.GoAway:
                throw new BenchmarkException($"the server went away with HTTP/2 error {BinaryPrimitives.ReadInt32BigEndian(payload[4..])}");
        }
    }

    private void ApplySettings(ReadOnlySpan<byte> settings)
    {
        for (; !settings.IsEmpty; settings = settings[6..])
        {
            if (BinaryPrimitives.ReadUInt16BigEndian(settings) == MaxConcurrentStreamsSetting)
            {
                _maxStreams = Math.Min(_maxStreams, BinaryPrimitives.ReadUInt32BigEndian(settings[2..]));
            }
        }

        _frames.Queue(FrameType.Settings, Frame.Ack, 0, 0);
    }

    private long Finish(int stream)
    {
        _calls.Remove(stream, out var call);
        var answer = call.Answer.WrittenSpan;
        if (answer.Length < MessagePrefix || BinaryPrimitives.ReadInt32BigEndian(answer[1..]) != answer.Length - MessagePrefix)
        {
            throw new BenchmarkException("a call ended with a gRPC error in place of an answer");
        }

        call.Check.Verify(answer[MessagePrefix..]);
        call.Answer.ResetWrittenCount();
        _spareBuffers.Push(call.Answer);
        Answered++;
        return call.Due;
    }

    private void Grant(int bytes) => BinaryPrimitives.WriteInt32BigEndian(_frames.Queue(FrameType.WindowUpdate, 0, 0, 4), bytes);

    private readonly record struct Call(Check Check, long Due, ArrayBufferWriter<byte> Answer);
}
