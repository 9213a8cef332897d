namespace ExtAuthz.Core.Requests;

internal static class QueryString
{
    private static readonly ILookup<string, string> Empty = Array.Empty<string>().ToLookup(name => name);

    /// <summary>Decoded names with their values, in the client's order. A bad escape stays as it was written.</summary>
    public static ILookup<string, string> Parse(string query) => query.Length == 0 ? Empty : query
        .Split('&', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('=', 2))
        .ToLookup(pair => Decode(pair[0]), pair => pair.Length > 1 ? Decode(pair[1]) : "", StringComparer.Ordinal);

    public static string Decode(string text) => Uri.UnescapeDataString(text.Replace('+', ' '));
}
