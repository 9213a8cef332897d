namespace ExtAuthz.EndToEnd.Harness;

internal sealed record ServiceOptions
{
    /// <summary>More flags for <c>serve</c>. <c>--listen</c> and <c>--admin</c> among them replace the harness's own.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>Goes over the harness's own variables. A null removes one.</summary>
    public Dictionary<string, string?> Environment { get; init; } = [];

    /// <summary>Files to write beside the config, by name.</summary>
    public Dictionary<string, string> Files { get; init; } = [];

    /// <summary>A folder of the test's own, to lay out by hand or to share between two runs.</summary>
    public TempFolder? Folder { get; init; }

    /// <summary>Listens on <c>check.sock</c> in the folder.</summary>
    public bool UnixSocket { get; init; }

    public bool WaitUntilReady { get; init; } = true;

    /// <summary>Logs every decision and exports spans, so that the leak check sees the most. Off leaves the service's defaults.</summary>
    public bool Observed { get; init; } = true;
}
