using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace ExtAuthz.Core.Documents;

/// <summary>Reads JSON from other programs strictly, and writes it compactly.</summary>
internal static class JsonText
{
    public const int MaxDepth = 32;

    // Nothing written here is HTML, and escaping `+` or `'` would only puzzle a reader.
    public static readonly JsonWriterOptions WriterOptions = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    // Parsers disagree on which of two members with one name counts, so neither does.
    private static readonly JsonDocumentOptions Strict = new() { AllowDuplicateProperties = false, MaxDepth = MaxDepth };

    /// <summary>False unless the bytes are one JSON object whose every string can be read.</summary>
    public static bool TryParseObject(ReadOnlySpan<byte> utf8, out JsonElement json)
    {
        json = default;
        utf8 = utf8.StartsWith(Encoding.UTF8.Preamble) ? utf8[Encoding.UTF8.Preamble.Length..] : utf8;
        try
        {
            var parsed = Utf8.IsValid(utf8) ? JsonElement.Parse(utf8, Strict) : default;
            if (parsed.ValueKind == JsonValueKind.Object && utf8.IndexOf(@"\u"u8) >= 0)
            {
                // Half a surrogate pair parses, and throws only when it is read.
                _ = Write(parsed.WriteTo);
            }

            json = parsed;
            return json.ValueKind == JsonValueKind.Object;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return false;
        }
    }

    public static string? String(this JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var member) && member.ValueKind == JsonValueKind.String
            ? member.GetString()
            : null;

    public static ReadOnlyMemory<byte> Write(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, WriterOptions))
        {
            write(writer);
        }

        return buffer.WrittenMemory;
    }

    public static JsonElement Build(Action<Utf8JsonWriter> write) => JsonElement.Parse(Write(write).Span);

    /// <summary>Compact, and printable ASCII throughout, so that it can be a header's value.</summary>
    public static string Ascii(JsonElement json)
    {
        var text = Encoding.UTF8.GetString(Write(json.WriteTo).Span);
        return text.AsSpan().ContainsAnyExceptInRange(' ', '~') ? string.Concat(text.Select(Escape)) : text;
    }

    private static string Escape(char c) =>
        c is >= ' ' and <= '~' ? c.ToString() : string.Create(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}");
}
