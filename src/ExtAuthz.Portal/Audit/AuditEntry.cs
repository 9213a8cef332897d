using ExtAuthz.Portal.Staff;

namespace ExtAuthz.Portal.Audit;

/// <summary>Who did what. An action fills it in as it learns more. It has no place for a secret.</summary>
internal sealed class AuditEntry(string action, StaffMember? user)
{
    public string Action => action;

    public StaffMember? User => user;

    public string? Team { get; set; }

    public string? Client { get; set; }

    public string? ClientId { get; set; }

    public string? ResourceServer { get; set; }

    public IReadOnlyList<string>? Scopes { get; set; }

    public string? Detail { get; set; }
}

internal enum AuditOutcome
{
    Done,

    /// <summary>It was already so.</summary>
    Unchanged,

    /// <summary>The portal did not allow it.</summary>
    Refused,
    Failed,

    /// <summary>Cognito did not say whether it made the change.</summary>
    Unknown,
}
