namespace ExtAuthz.Core.Requests;

internal static class Cookies
{
    /// <summary>Names with their values, in the client's order. A value loses its double quotes, and is not decoded.</summary>
    public static ILookup<string, string> Parse(RequestHeaders headers) => (headers["cookie"] ?? "")
        .Split(';', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('=', 2))
        .Where(pair => pair.Length == 2)
        .ToLookup(pair => TrimBlanks(pair[0]), pair => Unquote(TrimBlanks(pair[1])), StringComparer.Ordinal);

    // Not all white space: `\u2000name` is another cookie to a browser, which lets a sibling domain set it.
    private static string TrimBlanks(string text) => text.Trim(' ', '\t');

    private static string Unquote(string value)
    {
        var isQuoted = value.Length >= 2 && value[0] == '"' && value[^1] == '"';
        return isQuoted ? value[1..^1] : value;
    }
}
