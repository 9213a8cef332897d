using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ExtAuthz.Fuzz;

internal static class Json
{
    public static JsonElement? TryParse(byte[] input)
    {
        try
        {
            return JsonElement.Parse(input);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>A second reading of an answer that the product accepted. It throws on what is no object, or repeats a name.</summary>
    public static JsonObject ReadObject(ReadOnlySpan<byte> input)
    {
        var json = input.StartsWith(Encoding.UTF8.Preamble) ? input[Encoding.UTF8.Preamble.Length..] : input;
        return JsonNode.Parse(json, documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false })!.AsObject();
    }

    /// <summary>The text of each item of a list, or of the one value.</summary>
    public static IEnumerable<string> Texts(JsonNode? value) => value is JsonArray list ? list.Select(item => $"{item}") : [$"{value}"];
}
