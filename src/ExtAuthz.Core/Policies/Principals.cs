namespace ExtAuthz.Core.Policies;

/// <summary>A statement's <c>Principal</c> or <c>NotPrincipal</c>.</summary>
internal sealed class Principals
{
    public required bool IsEveryone { get; init; }

    /// <summary>The accounts that it names, by id or by their root's ARN.</summary>
    public required HashSet<string> Accounts { get; init; }

    /// <summary>The users, roles and sessions that it names, as <see cref="PrincipalArn.NamesInPolicy"/>.</summary>
    public required HashSet<string> Identities { get; init; }

    public required bool IsNegated { get; init; }

    /// <summary>False if an account means only its root user.</summary>
    public required bool AccountsIncludeMembers { get; init; }

    /// <param name="caller">Null for a caller who did not sign.</param>
    public bool Covers(PrincipalArn? caller) => Lists(caller) != IsNegated;

    /// <summary>For a caller that it covers. True if it does so only by naming the caller's account.</summary>
    public bool CoversOnlyByAccount(PrincipalArn? caller) =>
        !IsNegated && !IsEveryone && caller is { IsRoot: false } && !Identities.Overlaps(caller.NamesAsCaller);

    private bool Lists(PrincipalArn? caller)
    {
        if (IsEveryone || caller is null)
        {
            return IsEveryone;
        }

        var accountCounts = AccountsIncludeMembers || caller.IsRoot;
        return (accountCounts && Accounts.Contains(caller.Account)) || Identities.Overlaps(caller.NamesAsCaller);
    }
}
