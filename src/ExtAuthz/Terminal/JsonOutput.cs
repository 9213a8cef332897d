using System.Buffers;
using System.Text;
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

        // The JSON writer leaves most invisible characters as they are.
        var lines = Encoding.UTF8.GetString(output.WrittenSpan).Split(Environment.NewLine).Select(SafeText.OneLine);
        context.WriteUtf8(Encoding.UTF8.GetBytes(string.Join(Environment.NewLine, lines) + "\n"));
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
