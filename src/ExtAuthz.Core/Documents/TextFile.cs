using System.Text;
using System.Text.Unicode;

namespace ExtAuthz.Core.Documents;

/// <summary>The one place that turns a user's file into text, however an editor saved it.</summary>
internal static class TextFile
{
    public const int MaxBytes = 20_000_000;

    public static string Read(string path) => Decode(FileReader.Read(path), path);

    public static string Decode(ReadOnlySpan<byte> bytes, string path)
    {
        var wide = DetectWideEncoding(bytes);
        try
        {
            var text = wide?.GetString(bytes) ?? DecodeUtf8(bytes, path);
            return text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n');
        }
        catch (DecoderFallbackException)
        {
            throw new DocumentException(new Position(path, 1, 1), $"the file is not valid {wide!.WebName}", "save it as UTF-8");
        }
    }

    // UTF-32 or UTF-16, by the byte order mark or by the zero byte of a first ASCII character.
    private static Encoding? DetectWideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(bigEndian: false, byteOrderMark: false, throwOnInvalidCharacters: true),
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false, throwOnInvalidCharacters: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => new UnicodeEncoding(bigEndian: false, byteOrderMark: false, throwOnInvalidBytes: true),
        [0xFE, 0xFF, ..] or [0, not 0, ..] => new UnicodeEncoding(bigEndian: true, byteOrderMark: false, throwOnInvalidBytes: true),
        _ => null,
    };

    // A legacy code page cannot be told from its bytes, and a wrong guess would change a name in a rule.
    private static string DecodeUtf8(ReadOnlySpan<byte> bytes, string path)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        // An ASN.1 sequence with a long length, which is how a certificate or key in DER starts.
        if (bytes is [0x30, 0x81 or 0x82, ..])
        {
            throw new DocumentException(
                new Position(path, 1, 1),
                "the file is binary, like a certificate or key in DER or PKCS #12",
                "convert it to PEM, as with `openssl x509 -inform der -in FILE` for a certificate");
        }

        Utf8.ToUtf16(bytes, new char[bytes.Length], out var good, out _, replaceInvalidSequences: false);
        var position = new Position(path, bytes[..good].Count((byte)'\n') + 1, good - bytes[..good].LastIndexOf((byte)'\n'));
        throw new DocumentException(position, $"the byte 0x{bytes[good]:X2} is not UTF-8", "save the file as UTF-8");
    }
}
