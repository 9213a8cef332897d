namespace ExtAuthz.Core.Keys;

/// <summary>An issuer's current signing keys. The default members suit keys that are never fetched.</summary>
internal interface IKeySource
{
    /// <summary>Null before the first successful fetch, and once the keys are too old.</summary>
    KeySet? Keys { get; }

    /// <summary>The time since the last successful fetch, or null.</summary>
    TimeSpan? Age => null;

    /// <summary>Why the last fetch failed, or null.</summary>
    string? LastError => null;

    /// <summary>Completes when the first fetch has succeeded or failed.</summary>
    Task FirstFetch => Task.CompletedTask;

    /// <summary>Joins the running fetch, or starts one if the rate limit allows. Never throws.</summary>
    Task RefetchAsync() => Task.CompletedTask;
}
