using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace ExtAuthz.Core.Invocations;

/// <summary>
/// Splits a body into the pieces of its JSON string, so that an event can be measured before it is allocated. Invalid UTF-8 becomes
/// U+FFFD. The framework's writer needs six times the body as scratch space, and its longer escapes would count against Lambda's limit.
/// </summary>
internal ref struct JsonStringPieces(ReadOnlySpan<byte> text)
{
    private const int FirstPrintable = 0x20;

    private static readonly byte[] EscapedBytes =
        [.. Enumerable.Range(0, FirstPrintable).Select(code => (byte)code), (byte)'"', (byte)'\\'];

    private static readonly SearchValues<byte> Escaped = SearchValues.Create(EscapedBytes);

    private static readonly SearchValues<byte> EscapedOrNotAscii =
        SearchValues.Create([.. EscapedBytes, .. Enumerable.Range(0x80, 0x80).Select(code => (byte)code)]);

    private static readonly byte[][] ControlEscapes =
        [.. Enumerable.Range(0, FirstPrintable).Select(code => Encoding.ASCII.GetBytes($"\\u{code:x4}"))];

    private readonly SearchValues<byte> _special = Utf8.IsValid(text) ? Escaped : EscapedOrNotAscii;
    private ReadOnlySpan<byte> _rest = text;

    public ReadOnlySpan<byte> Current { get; private set; }

    public readonly JsonStringPieces GetEnumerator() => this;

    public bool MoveNext()
    {
        if (_rest.IsEmpty)
        {
            return false;
        }

        var length = _rest.IndexOfAny(_special);
        if (length != 0)
        {
            length = length < 0 ? _rest.Length : length;
            Current = _rest[..length];
        }
        else if (Ascii.IsValid(_rest[0]))
        {
            length = 1;
            Current = Escape(_rest[0]);
        }
        else
        {
            var isValid = Rune.DecodeFromUtf8(_rest, out _, out length) == OperationStatus.Done;
            Current = isValid ? _rest[..length] : "\uFFFD"u8;
        }

        _rest = _rest[length..];
        return true;
    }

    private static ReadOnlySpan<byte> Escape(byte character) => (char)character switch
    {
        '"' => "\\\""u8,
        '\\' => @"\\"u8,
        '\n' => @"\n"u8,
        '\r' => @"\r"u8,
        '\t' => @"\t"u8,
        _ => ControlEscapes[character],
    };
}
