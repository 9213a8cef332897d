namespace ExtAuthz.Core.Policies;

/// <summary>Tells the method in a resource's ARN from its other parts.</summary>
internal static class HttpMethods
{
    private static readonly string[] All =
    [
        "GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "CONNECT", "QUERY", "PURGE",
        "PROPFIND", "PROPPATCH", "MKCOL", "COPY", "MOVE", "LOCK", "UNLOCK", "REPORT", "SEARCH",
    ];

    public static bool Contains(string text) => All.Contains(text);

    public static bool AnyMatches(string pattern) => Array.Exists(All, method => Wildcard.IsMatch(pattern, method));
}
