using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Audit;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Staff;

namespace ExtAuthz.Portal.ResourceServers;

/// <summary>An administrator's changes to resource servers. Each is one write to Cognito, so none can be half made.</summary>
internal sealed class ServerAdmin(UserPool pool, ChangeLock changes, AuditLog audit)
{
    public async Task<List<ResourceServer>> ListAsync() =>
        [.. (await pool.ListServersAsync()).OrderBy(server => server.Identifier, StringComparer.OrdinalIgnoreCase)];

    public async Task<ResourceServer> GetAsync(string identifier)
    {
        var server = ScopeName.HasValidCharactersAndLength(identifier) ? await pool.FindServerAsync(identifier) : null;
        return server ?? throw new ProblemException(Problem.NotFound("The pool has no such resource server. It may have been deleted."));
    }

    public Task CreateAsync(StaffMember user, ResourceServer server) =>
        ChangeAsync("create_resource_server", user, server.Identifier, async entry =>
        {
            ServerRules.Check(server, server.Scopes);
            entry.Scopes = [.. server.FullScopeNames()];
            if (await pool.FindServerAsync(server.Identifier) is not null)
            {
                throw new ProblemException(Problem.Conflict($"The pool already has {SafeText.Quote(server.Identifier)}."));
            }

            await CreateOrFindAsync(server);
        });

    public Task AddScopesAsync(StaffMember user, string identifier, IReadOnlyList<ServerScope> added) =>
        ChangeAsync("add_scopes", user, identifier, async entry =>
        {
            if (added.Count == 0)
            {
                throw new ProblemException(Problem.Invalid("Write at least one scope."));
            }

            // An update replaces all scopes, so it starts from a fresh read.
            var server = await GetAsync(identifier);
            var updated = server with { Scopes = [.. server.Scopes, .. added] };
            ServerRules.Check(updated, added);
            entry.Scopes = [.. updated.FullScopeNames().Except(server.FullScopeNames())];
            await pool.UpdateServerAsync(updated);
        });

    public Task DeleteScopeAsync(StaffMember user, string identifier, string name) =>
        ChangeAsync("delete_scope", user, identifier, async entry =>
        {
            var server = await GetAsync(identifier);
            var deleted = FindScope(server, name);
            entry.Scopes = [$"{identifier}/{name}"];
            await pool.UpdateServerAsync(server with { Scopes = [.. server.Scopes.Where(scope => scope != deleted)] });
        });

    public Task DeleteAsync(StaffMember user, string identifier) =>
        ChangeAsync("delete_resource_server", user, identifier, async entry =>
        {
            entry.Scopes = [.. (await GetAsync(identifier)).FullScopeNames()];
            await pool.DeleteServerAsync(identifier);
        });

    public static ServerScope FindScope(ResourceServer server, string name) =>
        server.Scopes.FirstOrDefault(scope => scope.ScopeName == name)
        ?? throw new ProblemException(Problem.NotFound("The resource server has no such scope. It may have been deleted."));

    private Task ChangeAsync(string action, StaffMember user, string identifier, Func<AuditEntry, Task> change)
    {
        var entry = new AuditEntry(action, user) { ResourceServer = identifier };
        return audit.RecordAsync(entry, async () =>
        {
            // The pages ask too. This guards against a new page that forgets.
            if (!user.IsAdmin)
            {
                throw new ProblemException(Problem.ForStatus(403));
            }

            using var turn = await changes.EnterAsync();
            await change(entry);
        });
    }

    private async Task CreateOrFindAsync(ResourceServer server)
    {
        try
        {
            await pool.CreateServerAsync(server);
        }
        catch (CognitoException error) when (error.MayHaveChangedPool)
        {
            var found = await pool.LookForAsync(() => pool.FindServerAsync(server.Identifier));
            if (found is null || !found.Scopes.ToHashSet().SetEquals(server.Scopes))
            {
                throw;
            }
        }
    }
}
