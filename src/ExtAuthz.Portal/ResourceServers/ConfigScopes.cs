using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Audit;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Routes;
using ExtAuthz.Portal.Staff;

namespace ExtAuthz.Portal.ResourceServers;

/// <summary>Scopes of one resource server that the config names and the pool lacks.</summary>
/// <param name="Identifier">The resource server's.</param>
/// <param name="Existing">Null if the server is missing too.</param>
/// <param name="Scopes">The missing ones.</param>
internal sealed record MissingScopes(string Identifier, ResourceServer? Existing, IReadOnlyList<ServerScope> Scopes)
{
    public ResourceServer Completed => Existing is null
        ? new ResourceServer(Identifier, ServerRules.NameFrom(Identifier)) { Scopes = Scopes }
        : Existing with { Scopes = [.. Existing.Scopes, .. Scopes] };
}

/// <summary>Creates the resource servers and scopes that the API's config names. It only ever adds.</summary>
internal sealed class ConfigScopes(RouteCatalog catalog, ServerAdmin admin, AuditLog audit)
{
    public List<MissingScopes> FindMissing(List<ResourceServer> servers)
    {
        var inPool = servers.SelectMany(server => server.FullScopeNames());
        var missing = catalog.Scopes.Except(inPool).Select(ScopeName.Parse).OfType<ScopeName>();
        return
        [
            .. missing.GroupBy(scope => scope.Identifier).Select(group => new MissingScopes(
                group.Key,
                servers.Find(server => server.Identifier == group.Key),
                [.. group.Select(scope => new ServerScope(scope.Name, ScopeDescription: scope.Name))])),
        ];
    }

    /// <summary>Returns how many scopes it created.</summary>
    /// <exception cref="ProblemException">It stopped. The message says which servers are done.</exception>
    public async Task<int> CreateMissingAsync(StaffMember user)
    {
        var missing = await audit.RecordFailureAsync(new AuditEntry("create_from_config", user), PlanAsync);
        foreach (var (index, server) in missing.Index())
        {
            try
            {
                await CompleteAsync(user, server);
            }
            catch (ProblemException error)
            {
                var done = index == 0 ? "" : $"Done: {SafeText.QuoteAll(missing.Take(index).Select(each => each.Identifier))}. ";
                var message = $"{done}Stopped at {SafeText.Quote(server.Identifier)}. {error.Message} Trying again adds only the rest.";
                throw new ProblemException(new Problem(error.Problem.Status, "Not all scopes were created", message));
            }
        }

        return missing.Sum(server => server.Scopes.Count);
    }

    // All are checked before the first is written.
    private async Task<List<MissingScopes>> PlanAsync()
    {
        var missing = FindMissing(await admin.ListAsync());
        missing.ForEach(server => ServerRules.Check(server.Completed, server.Scopes));
        return missing;
    }

    private Task CompleteAsync(StaffMember user, MissingScopes server) =>
        server.Existing is null ? admin.CreateAsync(user, server.Completed) : admin.AddScopesAsync(user, server.Identifier, server.Scopes);
}
