using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace ExtAuthz.Checks;

/// <summary>Writes a protobuf message in one pass, with no object for each field.</summary>
internal ref struct WireWriter(Span<byte> space)
{
    private Span<byte> _buffer = space;
    private byte[]? _rented;
    private int _length;

    public readonly ReadOnlySpan<byte> Written => _buffer[.._length];

    public void Number(int field, int value)
    {
        Varint((uint)field << 3);
        Varint(checked((uint)value));
    }

    public void Text(int field, string value)
    {
        var start = Begin(field);
        Reserve(Encoding.UTF8.GetMaxByteCount(value.Length));
        _length += Encoding.UTF8.GetBytes(value, _buffer[_length..]);
        End(start);
    }

    /// <summary>Opens a nested message, and gives what <see cref="End"/> needs to close it.</summary>
    public int Begin(int field)
    {
        Varint(((uint)field << 3) | 2);

        // Room for a length under 128, as most are.
        return ++_length;
    }

    public void End(int start)
    {
        var length = _length - start;
        var extra = BitOperations.Log2((uint)length) / 7;
        if (extra > 0)
        {
            Reserve(extra);
            _buffer.Slice(start, length).CopyTo(_buffer[(start + extra)..]);
            _length += extra;
        }

        WriteVarint((uint)length, start - 1);
    }

    public readonly void Dispose()
    {
        if (_rented is not null)
        {
            ArrayPool<byte>.Shared.Return(_rented);
        }
    }

    // Reserves a byte more than the longest varint, for the length that may follow a tag.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Varint(uint value)
    {
        Reserve(6);
        _length = WriteVarint(value, _length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int WriteVarint(uint value, int at)
    {
        for (; value >= 0x80; value >>= 7)
        {
            _buffer[at++] = (byte)(value | 0x80);
        }

        _buffer[at] = (byte)value;
        return at + 1;
    }

    private void Reserve(int count)
    {
        if (_length + count > _buffer.Length)
        {
            Grow(count);
        }
    }

    private void Grow(int count)
    {
        var larger = ArrayPool<byte>.Shared.Rent((_length + count) * 2);
        Written.CopyTo(larger);
        Dispose();
        _buffer = _rented = larger;
    }
}
