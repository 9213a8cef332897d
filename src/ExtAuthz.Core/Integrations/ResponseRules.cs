namespace ExtAuthz.Core.Integrations;

/// <summary>What HTTP allows in a response that a function or a mock describes.</summary>
internal static class ResponseRules
{
    private static readonly HashSet<string> TransportHeaders = new(StringComparer.OrdinalIgnoreCase)
    {
        "connection", "content-length", "host", "keep-alive", "proxy-connection", "te", "trailer", "transfer-encoding", "upgrade",
    };

    public static bool AllowsBody(int status) => status is not (204 or 205 or 304);

    /// <summary>True for a header that describes one connection, or where the body ends.</summary>
    public static bool IsSetByTransport(string name) => TransportHeaders.Contains(name);
}
