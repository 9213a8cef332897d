namespace ExtAuthz.StandIn;

/// <summary>A request on its way through the stand-in. The check and the backend both get it from here, so they see the same one.</summary>
internal sealed class ProxiedRequest
{
    public required string Method { get; init; }

    /// <summary>The path and query, as on the wire.</summary>
    public required string Target { get; set; }

    public required string Host { get; set; }

    public required HeaderBag Headers { get; init; }

    public required bool IsWebSocket { get; init; }

    /// <summary>The whole body of a signed request. Null for a body that streams, and when there is none.</summary>
    public byte[]? BufferedBody { get; set; }
}
