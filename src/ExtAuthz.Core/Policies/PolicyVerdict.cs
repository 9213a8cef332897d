namespace ExtAuthz.Core.Policies;

/// <summary>What one policy says of a request. Among its statements, the last of these values wins.</summary>
internal enum PolicyVerdict
{
    NoMatch,

    /// <summary>An Allow names the caller's account but not the caller. The caller's own policy has to allow too.</summary>
    DelegatedToAccount,
    Allow,
    Deny,
}
