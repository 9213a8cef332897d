namespace ExtAuthz.Core.Keys;

internal interface IKeySource
{
    /// <summary>Null while there are no keys fit to use.</summary>
    KeySet? Keys { get; }

    /// <summary>Since the keys were last fetched, or null.</summary>
    TimeSpan? Age => null;

    /// <summary>Why the last fetch failed, or null.</summary>
    string? Fault => null;

    /// <summary>Ends when the first fetch has ended, well or badly.</summary>
    Task FirstFetch => Task.CompletedTask;

    /// <summary>Joins the fetch under way, or starts one if the last try is old enough. Never fails.</summary>
    Task RefetchAsync() => Task.CompletedTask;
}

internal sealed class FixedKeys(KeySet keys) : IKeySource
{
    public KeySet Keys => keys;
}
