namespace ExtAuthz.Core.Decisions;

/// <summary>Why a request goes no further. <paramref name="Detail"/> is for the operator alone, and never holds a secret.</summary>
internal sealed record Refusal(Reason Reason, string Detail)
{
    /// <summary>Which policy refused, since a REST API tells the client.</summary>
    public PolicyRefusal Policy { get; init; }
}

internal enum PolicyRefusal
{
    NoAllow,
    ExplicitDeny,
    NoResourceAllow,
    ResourceDeny,
}
