using System.Net;
using System.Text.Json;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Rules;

/// <summary>
/// Reads a list that an issuer wrote into one string. Cognito passes a multi-valued SAML attribute as <c>[a, b]</c> with each value
/// form-encoded, and functions often put a JSON array into their context as text.
/// </summary>
internal static class ListInText
{
    /// <summary>Null when the text is not such a list.</summary>
    public static List<string>? Parse(string text)
    {
        if (!text.StartsWith('[') || !text.EndsWith(']'))
        {
            return null;
        }

        if (text.Contains('"'))
        {
            return ParseJson(text);
        }

        var inside = text[1..^1];
        if (inside.AsSpan().ContainsAny('[', ']'))
        {
            return null;
        }

        return [.. inside.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(FormDecode)];
    }

    // Only what an encoder would have written is decoded, so that `%61dmin` is not `admin`.
    private static string FormDecode(string item)
    {
        var decoded = WebUtility.UrlDecode(item);
        return WebUtility.UrlEncode(decoded).Equals(item, StringComparison.OrdinalIgnoreCase) ? decoded : item;
    }

    private static List<string>? ParseJson(string text)
    {
        try
        {
            return new RuleValue(new Value(JsonElement.Parse(text)), Variable: null).Texts();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }
}
