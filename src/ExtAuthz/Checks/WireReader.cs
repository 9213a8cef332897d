using System.Runtime.CompilerServices;
using System.Text;

namespace ExtAuthz.Checks;

/// <summary>Walks the fields of a protobuf message without copying or decoding any.</summary>
internal struct WireReader(byte[] bytes, int start, int end)
{
    private int _at = start;
    private int _valueStart;

    public int Field { get; private set; }

    /// <summary>The field as an integer, or 0 when it is of another wire type.</summary>
    public ulong Number { get; private set; }

    /// <summary>The field as bytes, or none when it is of another wire type.</summary>
    public readonly ReadOnlyMemory<byte> Bytes => new(bytes, _valueStart, _at - _valueStart);

    public readonly ReadOnlySpan<byte> Span => new(bytes, _valueStart, _at - _valueStart);

    public readonly string Text => Encoding.UTF8.GetString(Span);

    public readonly WireReader Message => new(bytes, _valueStart, _at);

    /// <exception cref="InvalidDataException">The bytes are not protobuf.</exception>
    public bool Next()
    {
        if (_at == end)
        {
            return false;
        }

        var tag = ReadVarint();
        Field = tag is >= 8 and <= uint.MaxValue ? (int)(tag >> 3) : throw new InvalidDataException();
        Number = (tag & 7) == 0 ? ReadVarint() : 0;
        var length = (tag & 7) switch { 0 => 0UL, 1 => 8UL, 2 => ReadVarint(), 5 => 4UL, _ => throw new InvalidDataException() };
        var next = length <= (ulong)(end - _at) ? _at + (int)length : throw new InvalidDataException();
        (_valueStart, _at) = ((tag & 7) == 2 ? _at : next, next);
        return true;
    }

    /// <summary>Goes on to the next field with this number.</summary>
    public bool Next(int field)
    {
        while (Next())
        {
            if (Field == field)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong ReadVarint() => _at < end && bytes[_at] < 0x80 ? bytes[_at++] : ReadLongVarint();

    private ulong ReadLongVarint()
    {
        var value = 0UL;
        for (var shift = 0; shift < 70 && _at < end; shift += 7)
        {
            var next = bytes[_at++];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw new InvalidDataException();
    }
}
