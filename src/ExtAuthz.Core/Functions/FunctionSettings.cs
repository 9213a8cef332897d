using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Functions;

/// <summary>Where a function is, and how to call it.</summary>
internal sealed record FunctionSettings
{
    public required Uri Url { get; init; }

    /// <summary>Set only for Lambda's Invoke API, whose calls are signed.</summary>
    public required string? SigningRegion { get; init; }

    public required bool IsEmulator { get; init; }

    public required TransportSecurity TransportSecurity { get; init; }

    /// <summary>Includes the wait for a slot.</summary>
    public required TimeSpan Timeout { get; init; }

    /// <summary>How long after its timeout a call keeps its slot, while the function has not answered.</summary>
    public required TimeSpan DrainTimeout { get; init; }

    public required int MaxConcurrency { get; init; }

    /// <summary>Headers of the call itself, such as a webhook's own credentials.</summary>
    public required (string Name, string Value)[] Headers { get; init; }

    public int MaxAnswerBytes { get; init; } = Fetcher.MaxBytes;

    /// <summary>How long an idle connection is kept. Null for the HTTP client's default.</summary>
    public TimeSpan? IdleConnectionTimeout { get; init; }

    // A record would print the headers, which hold secrets.
    public override string ToString() => Fetcher.Show(Url);
}
