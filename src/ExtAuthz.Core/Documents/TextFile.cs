using System.Text;
using System.Text.Unicode;

namespace ExtAuthz.Core.Documents;

/// <summary>The one place that turns a user's file into text, however an editor saved it.</summary>
internal static class TextFile
{
    public const int MaxBytes = 20_000_000;

    public static string Read(string path) => Decode(ReadBytes(path), path);

    public static byte[] ReadBytes(string path)
    {
        var start = new Position(path, 1, 1);
        try
        {
            // Copied in pieces, since a pipe has no length and a device no end.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            using var content = new MemoryStream();
            Span<byte> buffer = stackalloc byte[16384];
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                content.Write(buffer[..count]);
                if (content.Length > MaxBytes)
                {
                    throw new DocumentException(start, "the file is larger than 20 MB", "check that it is the right file, or split it");
                }
            }

            return content.ToArray();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new DocumentException(start, "the file does not exist", "check its path");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Directory.Exists(path)
                ? new DocumentException(start, "this is a folder", "name a file")
                : new DocumentException(start, $"the file cannot be read ({error.Message})", "check its permissions");
        }
    }

    public static string Decode(ReadOnlySpan<byte> bytes, string path)
    {
        Encoding? wide = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(bigEndian: false, byteOrderMark: false, throwOnInvalidCharacters: true),
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false, throwOnInvalidCharacters: true),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => new UnicodeEncoding(bigEndian: false, byteOrderMark: false, throwOnInvalidBytes: true),
            [0xFE, 0xFF, ..] or [0, not 0, ..] => new UnicodeEncoding(bigEndian: true, byteOrderMark: false, throwOnInvalidBytes: true),
            _ => null,
        };
        try
        {
            return (wide?.GetString(bytes) ?? DecodeUtf8(bytes, path)).TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n');
        }
        catch (DecoderFallbackException)
        {
            throw new DocumentException(new Position(path, 1, 1), $"the file starts as {wide!.WebName} but is not", "save it as UTF-8");
        }
    }

    // A legacy code page cannot be told from its bytes, and a wrong guess would change a name in a rule.
    private static string DecodeUtf8(ReadOnlySpan<byte> bytes, string path)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        Utf8.ToUtf16(bytes, new char[bytes.Length], out var good, out _, replaceInvalidSequences: false);
        var position = new Position(path, bytes[..good].Count((byte)'\n') + 1, good - bytes[..good].LastIndexOf((byte)'\n'));
        throw new DocumentException(position, $"the byte 0x{bytes[good]:X2} is not UTF-8", "save the file as UTF-8");
    }
}
