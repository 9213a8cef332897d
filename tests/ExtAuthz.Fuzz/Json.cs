using System.Text.Json;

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
}
