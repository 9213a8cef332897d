using System.Buffers;
using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Terminal;

internal static class JsonOutput
{
    public static void Print(CommandContext context, Action<Utf8JsonWriter> write)
    {
        var output = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(output, JsonText.WriterOptions with { Indented = true }))
        {
            write(json);
        }

        output.Write("\n"u8);
        context.WriteUtf8(output.WrittenSpan);
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }
}
