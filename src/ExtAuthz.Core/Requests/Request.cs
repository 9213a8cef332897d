namespace ExtAuthz.Core.Requests;

/// <summary>What Envoy saw of one request. Nothing in it is decoded or trusted yet.</summary>
internal sealed record Request
{
    public required string Method { get; init; }

    /// <summary>Path and query. A byte that is not UTF-8 stands as U+FFFD.</summary>
    public required string Target { get; init; }

    /// <summary>Envoy may have put <c>!</c> where the client sent another byte, which the backend would still get.</summary>
    public bool TargetMayDiffer { get; init; }

    public required RequestHeaders Headers { get; init; }

    public string Host { get; init; } = "";

    /// <summary>The address of Envoy's peer. Null on a Unix socket.</summary>
    public string? PeerAddress { get; init; }

    /// <summary>The port on which Envoy took the request, or 0.</summary>
    public int Port { get; init; }

    /// <summary>The client's certificate as percent-encoded PEM, or empty.</summary>
    public string Certificate { get; init; } = "";

    public ReadOnlyMemory<byte> Body { get; init; }

    /// <summary>The body came as text, in which Envoy puts <c>!</c> for each byte that is not UTF-8.</summary>
    public bool BodyCameAsText { get; init; }

    public ICaller? Caller { get; init; }

    public string Path => QueryMark < 0 ? Target : Target[..QueryMark];

    /// <summary>Without its question mark.</summary>
    public string Query => QueryMark < 0 ? "" : Target[(QueryMark + 1)..];

    private int QueryMark => Target.IndexOf('?');

    /// <summary>A request that a user describes, for <c>explain</c> and <c>test</c>.</summary>
    public static Request Describe(string method, string target, IEnumerable<(string Name, string Value)> headers, string? address = null)
    {
        var lines = RequestHeaders.From(headers);
        return new Request
        {
            Method = method,
            Target = target,
            Headers = lines,
            Host = lines["host"] ?? "localhost",
            PeerAddress = address ?? "127.0.0.1",
        };
    }

    /// <summary>Envoy has no <c>host</c> header, only <c>:authority</c>.</summary>
    public string? Header(string lowerCaseName) => lowerCaseName == "host" && Host.Length > 0 ? Host : Headers[lowerCaseName];

    // A record would print the query.
    public override string ToString() => $"{Method} {Path}";
}

/// <summary>Whoever waits for the decision. Asked only when a check has to wait too.</summary>
internal interface ICaller
{
    /// <summary>How long a check may still wait and yet answer in time.</summary>
    TimeSpan TimeLeft { get; }

    CancellationToken HungUp { get; }

    string? TraceParent { get; }
}
