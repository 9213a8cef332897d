using System.Buffers;
using System.Text;

namespace ExtAuthz.Core.Invocations;

/// <summary>
/// Writes a body as the inside of a JSON string, and measures that first, so that an event is allocated once. Invalid UTF-8 becomes
/// U+FFFD. The framework's writer needs six times the body as scratch space, and its longer escapes would count against Lambda's limit.
/// </summary>
internal static class JsonString
{
    private const int FirstPrintable = 0x20;
    private const int FirstNotAscii = 0x80;

    private static readonly byte[][] ControlEscapes =
        [.. Enumerable.Range(0, FirstPrintable).Select(code => Encoding.ASCII.GetBytes($"\\u{code:x4}"))];

    public static int Measure(ReadOnlySpan<byte> text)
    {
        var length = 0;
        var index = 0;
        while (index < text.Length)
        {
            if (IsPlain(text[index]))
            {
                length++;
                index++;
                continue;
            }

            length += EncodeFirst(text[index..], out var bytesRead).Length;
            index += bytesRead;
        }

        return length;
    }

    /// <summary>Returns the number of bytes written, which is what <see cref="Measure"/> returns.</summary>
    public static int Write(ReadOnlySpan<byte> text, Span<byte> space)
    {
        var length = 0;
        var index = 0;
        while (index < text.Length)
        {
            if (IsPlain(text[index]))
            {
                space[length] = text[index];
                length++;
                index++;
                continue;
            }

            var encoded = EncodeFirst(text[index..], out var bytesRead);
            encoded.CopyTo(space[length..]);
            length += encoded.Length;
            index += bytesRead;
        }

        return length;
    }

    // Byte by byte is faster than a vector search here, since a JSON body has a quote in every few bytes.
    private static bool IsPlain(byte character) => character is >= FirstPrintable and < FirstNotAscii and not (byte)'"' and not (byte)'\\';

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
}
