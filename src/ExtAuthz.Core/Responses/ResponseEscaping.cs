using System.Net;
using System.Text;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Responses;

/// <summary>Keeps what a client wrote as text in a response, whatever its content type.</summary>
internal static class ResponseEscaping
{
    public static bool IsJson(string contentType) => MediaType(contentType).EndsWith("json", StringComparison.Ordinal);

    public static string ForBody(string contentType, string text)
    {
        var mediaType = MediaType(contentType);
        if (IsJson(contentType))
        {
            return AsJsonString(text)[1..^1];
        }

        if (mediaType.EndsWith("html", StringComparison.Ordinal) || mediaType.EndsWith("xml", StringComparison.Ordinal))
        {
            return WebUtility.HtmlEncode(SafeText.OneLine(text));
        }

        // Percent-encoding leaves no character that has a meaning in a form, a script or any other type.
        return mediaType == "text/plain" ? SafeText.OneLine(text) : Uri.EscapeDataString(text);
    }

    /// <summary>With its quotes, or <c>null</c>.</summary>
    public static string AsJsonString(string? text) => Encoding.UTF8.GetString(JsonText.Write(json => json.WriteStringValue(text)).Span);

    private static string MediaType(string contentType) => contentType.Split(';')[0].Trim().ToLowerInvariant();
}
