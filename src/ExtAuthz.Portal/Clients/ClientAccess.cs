using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Audit;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Staff;

namespace ExtAuthz.Portal.Clients;

/// <summary>What a user may see and do with existing clients. Pages reach clients only through here.</summary>
internal sealed class ClientAccess(ClientDirectory directory, UserPool pool, AuditLog audit)
{
    /// <summary>Null if the user may see the secret.</summary>
    public static string? WhySecretIsHidden(StaffMember user, MachineClient client)
    {
        if (user.FindTeam(client.Name.Team) is not { } team)
        {
            return "Only members of the client's team can see its secret.";
        }

        // Handing out the secret hands out every scope of the client.
        var lost = client.Scopes.Where(scope => !team.Scopes.Contains(scope)).ToList();
        if (lost.Count > 0)
        {
            return $"The team is not granted {SafeText.QuoteAll(lost)}, so the secret is hidden. The client works until it is deleted.";
        }

        return null;
    }

    public async Task<List<ClientSummary>> ListAsync(StaffMember user)
    {
        if (user is { IsAdmin: false, Teams.Count: 0 })
        {
            return [];
        }

        var visible = (await directory.ListRecentAsync()).Where(client => user.Oversees(client.Name.Team));
        return [.. visible.OrderBy(client => client.Name.Label, StringComparer.OrdinalIgnoreCase).ThenBy(client => client.Id)];
    }

    public Task<MachineClient> GetAsync(StaffMember user, string id)
    {
        var entry = new AuditEntry("view_client", user);
        return audit.RecordFailureAsync(entry, async () => (await FindAsync(user, id, entry)).Client);
    }

    public async Task<(MachineClient Client, string Secret)> GetWithSecretAsync(StaffMember user, string id)
    {
        var entry = new AuditEntry("show_secret", user);
        var result = await audit.RecordFailureAsync(entry, async () =>
        {
            var found = await FindAsync(user, id, entry);
            return WhySecretIsHidden(user, found.Client) is { } reason ? throw new ProblemException(Problem.Forbidden(reason)) : found;
        });
        audit.Write(entry, AuditOutcome.Done);
        return result;
    }

    public async Task<MachineClient> DeleteAsync(StaffMember user, string id)
    {
        var entry = new AuditEntry("delete_client", user);
        try
        {
            var deleted = await audit.RecordFailureAsync(entry, async () =>
            {
                var (client, _) = await FindAsync(user, id, entry);
                await pool.DeleteClientAsync(client.Id);
                return client;
            });
            audit.Write(entry, AuditOutcome.Done);
            return deleted;
        }
        finally
        {
            directory.ForgetRecentList();
        }
    }

    /// <summary>Those of a client's scopes that were deleted from the pool. Null if Cognito does not say.</summary>
    public async Task<List<string>?> FindDeletedScopesAsync(MachineClient client)
    {
        try
        {
            return [.. client.Scopes.Except(await pool.ListScopesAsync())];
        }
        catch (CognitoException)
        {
            // The rest of the client's page is still of use, and leads to its deletion.
            return null;
        }
    }

    // Whoever is revoking a leaked secret must not take this client for deleted.
    private static ProblemException ChangedElsewhere(MachineClient client) => new(new Problem(
        409,
        "The portal cannot manage this client",
        $"The client {SafeText.Quote(client.Name.Label)} was made or changed outside the portal, and may still get tokens. "
        + $"To revoke it, it must be deleted in Cognito, where its ID is {SafeText.Quote(client.Id)}. Nothing was changed."));

    // A missing client, a foreign one and another team's all get the same answer. Only the audit log tells them apart.
    private async Task<(MachineClient Client, string Secret)> FindAsync(StaffMember user, string id, AuditEntry entry)
    {
        entry.ClientId = id;
        var hasAnyRole = user.IsAdmin || user.Teams.Count > 0;
        if (hasAnyRole && await directory.FindAsync(id) is { } found)
        {
            entry.Team = found.Client.Name.Team;
            entry.Client = found.Client.Name.Label;
            entry.Scopes = found.Client.Scopes;
            if (user.Oversees(found.Client.Name.Team))
            {
                return found.HasPortalSettings ? (found.Client, found.Secret) : throw ChangedElsewhere(found.Client);
            }
        }

        throw new ProblemException(Problem.NotFound("None of your teams has such a client. It may have been deleted."));
    }
}
