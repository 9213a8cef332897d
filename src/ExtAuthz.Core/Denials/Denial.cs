namespace ExtAuthz.Core.Denials;

/// <summary>Why a request goes no further. <paramref name="Detail"/> is for the operator alone, and never holds a secret.</summary>
internal sealed record Denial(Reason Reason, string Detail)
{
    /// <summary>Which policy denied, since a REST API tells the client.</summary>
    public PolicyDenialKind Policy { get; init; }
}

internal enum PolicyDenialKind
{
    NoAllow,
    ExplicitDeny,
    NoResourceAllow,
    ResourceDeny,
}
