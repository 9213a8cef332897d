using ExtAuthz.Portal.Audit;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Routes;
using ExtAuthz.Portal.Settings;
using ExtAuthz.Portal.Staff;

namespace ExtAuthz.Portal.Clients;

/// <summary>A form's fields, none of them trusted.</summary>
internal sealed record ClientOrder(
    string? Team, string Label, IReadOnlyCollection<string> Routes, IReadOnlyCollection<string> AvoidedScopes);

/// <summary>An order that has passed every check that needs no list of clients.</summary>
internal sealed record ClientDraft(StaffMember User, Team Team, ClientName Name, ScopePlan Plan);

/// <param name="Id">The client's id.</param>
/// <param name="IsNew">False if the same order had been sent before.</param>
internal sealed record CreatedClient(string Id, bool IsNew);

/// <summary>Creates clients. Cognito allows duplicate names; the portal does not, which makes a second submit harmless.</summary>
internal sealed class ClientCreator(
    PortalSettings settings, RouteCatalog catalog, ClientDirectory directory, UserPool pool, ChangeLock changes, AuditLog audit)
{
    private const string Action = "create_client";

    public Task<TeamRoutes> RoutesForAsync(StaffMember user, string? team) =>
        audit.RecordFailureAsync(new AuditEntry(Action, user) { Team = team }, () => RoutesOfAsync(RequireTeam(user, team)));

    /// <summary>Checks an order, and changes nothing.</summary>
    public Task<ClientDraft> DraftAsync(StaffMember user, ClientOrder order) =>
        audit.RecordFailureAsync(new AuditEntry(Action, user) { Team = order.Team, Client = order.Label }, async () =>
        {
            var team = RequireTeam(user, order.Team);
            var name = ClientNaming.Parse(settings.Name, team.Name, order.Label);
            return new ClientDraft(user, team, name, (await RoutesOfAsync(team)).Plan(order.Routes, order.AvoidedScopes));
        });

    /// <summary>Reports a taken name or a full team before the review. The creation checks both again.</summary>
    public Task CheckAvailableAsync(ClientDraft draft) =>
        audit.RecordFailureAsync(new AuditEntry(Action, draft.User) { Team = draft.Team.Name, Client = draft.Name.Label }, async () =>
        {
            var ofTeam = await ListOfAsync(draft.Team);
            if (ofTeam.Exists(client => client.Name == draft.Name))
            {
                throw new NameTakenException(draft.Name);
            }

            RequireRoom(draft.Team, ofTeam);
            return true;
        });

    /// <param name="draft">Made in this same request.</param>
    /// <param name="reviewedScopes">What the user agreed to. It can stop the creation, but never chooses a scope.</param>
    public async Task<CreatedClient> CreateAsync(ClientDraft draft, IReadOnlyCollection<string> reviewedScopes)
    {
        var scopes = draft.Plan.Cover.Scopes;
        var entry = new AuditEntry(Action, draft.User) { Team = draft.Team.Name, Client = draft.Name.Label, Scopes = scopes };
        var created = await audit.RecordFailureAsync(entry, async () =>
        {
            if (!scopes.ToHashSet().SetEquals(reviewedScopes))
            {
                throw new ProblemException(Problem.Conflict("These routes now need other scopes than you were shown. Review them again."));
            }

            using var turn = await changes.EnterAsync();
            return await CreateOnceAsync(draft.Team, draft.Name, scopes, entry);
        });
        entry.ClientId = created.Id;
        audit.Write(entry, created.IsNew ? AuditOutcome.Done : AuditOutcome.Unchanged);
        return created;
    }

    private static Team RequireTeam(StaffMember user, string? name) =>
        user.FindTeam(name) ?? throw new ProblemException(Problem.Forbidden("You can create clients only for a team that you are in."));

    private static void RequireRoom(Team team, List<ClientSummary> ofTeam)
    {
        if (ofTeam.Count >= team.MaxClients)
        {
            throw new ProblemException(Problem.Conflict(
                $"The team is at its limit of clients, {team.MaxClients}. Delete one, or ask for a higher `maxClients`."));
        }
    }

    private async Task<TeamRoutes> RoutesOfAsync(Team team) => new(catalog, team, await pool.ListScopesAsync());

    private async Task<List<ClientSummary>> ListOfAsync(Team team) =>
        (await directory.ListAsync()).FindAll(client => client.Name.Team == team.Name);

    private async Task<CreatedClient> CreateOnceAsync(Team team, ClientName name, IReadOnlyList<string> scopes, AuditEntry entry)
    {
        var ofTeam = await ListOfAsync(team);
        if (ofTeam.Find(client => client.Name == name) is { } namesake)
        {
            var isSameOrder = await HasScopesAsync(namesake, scopes);
            return isSameOrder ? new CreatedClient(namesake.Id, IsNew: false) : throw new NameTakenException(name);
        }

        RequireRoom(team, ofTeam);
        try
        {
            var id = await CreateOrFindAsync(name, scopes);
            entry.ClientId = id;
            await UndoIfDuplicateAsync(id, name);
            return new CreatedClient(id, IsNew: true);
        }
        finally
        {
            directory.ForgetRecentList();
        }
    }

    private async Task<bool> HasScopesAsync(ClientSummary client, IReadOnlyList<string> scopes) =>
        await directory.FindAsync(client.Id) is { HasPortalSettings: true } found && found.Client.Scopes.SequenceEqual(scopes);

    // Sending the call again could make a second client, so an unclear failure is settled by looking.
    private async Task<string> CreateOrFindAsync(ClientName name, IReadOnlyList<string> scopes)
    {
        try
        {
            return (await pool.CreateClientAsync(name.Encoded, scopes)).ClientId;
        }
        catch (CognitoException error) when (error.MayHaveChangedPool)
        {
            var found = await pool.LookForAsync(async () =>
            {
                var namesake = (await directory.ListAsync()).Find(client => client.Name == name);
                return namesake is not null && await HasScopesAsync(namesake, scopes) ? namesake : null;
            });
            if (found is null)
            {
                throw;
            }

            return found.Id;
        }
    }

    // Another replica may have passed the same checks. Whoever sees the other's client gives way, so at most one stays.
    private async Task UndoIfDuplicateAsync(string id, ClientName name)
    {
        List<ClientSummary> clients;
        try
        {
            clients = await directory.ListAsync();
        }
        catch (CognitoException)
        {
            // The client is whole, and a duplicate is unlikely.
            return;
        }

        if (!clients.Exists(client => client.Name == name && client.Id != id))
        {
            return;
        }

        try
        {
            await pool.DeleteClientAsync(id);
        }
        catch (CognitoException error) when (!error.MayHaveChangedPool)
        {
            throw error.Unconfirmed();
        }

        throw new ProblemException(Problem.Conflict("A client of that name was created at the same moment. Look for it in the list."));
    }
}
