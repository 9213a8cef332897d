using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace ExtAuthz.Core.Invocations;

/// <summary>
/// Writes a body as the inside of a JSON string, and measures that first, so that an event is allocated once. Invalid UTF-8 becomes
/// U+FFFD. The framework's writer needs six times the body as scratch space, and its longer escapes would count against Lambda's limit.
/// </summary>
internal static class JsonString
{
    private const int FirstPrintable = 0x20;
    private const int FirstNotAscii = 0x80;

    private static readonly byte[] Controls = [.. Enumerable.Range(0, FirstPrintable).Select(code => (byte)code)];
    private static readonly byte[] NotAscii = [.. Enumerable.Range(FirstNotAscii, 128).Select(code => (byte)code)];
    private static readonly byte[][] ControlEscapes = [.. Controls.Select(code => Encoding.ASCII.GetBytes($"\\u{code:x4}"))];

    // Valid UTF-8 is copied unread. In any other text, each character that is not ASCII has to be decoded.
    private static readonly Searches InUtf8 = new(Controls);
    private static readonly Searches InOtherText = new([.. Controls, .. NotAscii]);

    public static int Measure(ReadOnlySpan<byte> text)
    {
        // A JSON body has a quote in every few bytes, so these are counted and not searched for one by one.
        var length = text.Length + text.Count((byte)'"') + text.Count((byte)'\\');
        var rareBytes = SearchesFor(text).RareBytes;
        for (var index = text.IndexOfAny(rareBytes); index >= 0; index = text.IndexOfAny(rareBytes))
        {
            var encoded = EncodeFirst(text[index..], out var bytesRead);
            length += encoded.Length - bytesRead;
            text = text[(index + bytesRead)..];
        }

        return length;
    }

    /// <summary>Returns the number of bytes written, which is what <see cref="Measure"/> returns.</summary>
    public static int Write(ReadOnlySpan<byte> text, Span<byte> space)
    {
        var length = 0;
        var specialBytes = SearchesFor(text).RareBytesAndQuoting;
        for (var index = text.IndexOfAny(specialBytes); index >= 0; index = text.IndexOfAny(specialBytes))
        {
            text[..index].CopyTo(space[length..]);
            length += index;

            // These few bytes cost less in a loop than in a call.
            var encoded = EncodeFirst(text[index..], out var bytesRead);
            foreach (var encodedByte in encoded)
            {
                space[length] = encodedByte;
                length++;
            }

            text = text[(index + bytesRead)..];
        }

        text.CopyTo(space[length..]);
        return length + text.Length;
    }

    private static Searches SearchesFor(ReadOnlySpan<byte> text) => Utf8.IsValid(text) ? InUtf8 : InOtherText;

    private static ReadOnlySpan<byte> EncodeFirst(ReadOnlySpan<byte> text, out int bytesRead)
    {
        if (text[0] < FirstNotAscii)
        {
            bytesRead = 1;
            return Escape(text[0]);
        }

        var isValid = Rune.DecodeFromUtf8(text, out _, out bytesRead) == OperationStatus.Done;
        return isValid ? text[..bytesRead] : "\uFFFD"u8;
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

    private sealed class Searches(byte[] rareBytes)
    {
        public SearchValues<byte> RareBytes { get; } = SearchValues.Create(rareBytes);

        public SearchValues<byte> RareBytesAndQuoting { get; } = SearchValues.Create([.. rareBytes, (byte)'"', (byte)'\\']);
    }
}
