namespace ExtAuthz.Import.Backends;

/// <summary>An entry of the config's <c>integrations</c>.</summary>
internal sealed class Backend(string name, string url, Position position)
{
    public const int DefaultTimeoutMs = 30_000;

    public string Name => name;

    public string Url { get; set; } = url;

    public Position Position => position;

    /// <summary>The longest timeout of its routes. 0 if none of them has an integration.</summary>
    public int TimeoutMs { get; set; }
}
