namespace ExtAuthz.Portal.Cognito;

/// <summary>The calls that the portal makes on its user pool. Each may throw a <see cref="CognitoException"/>.</summary>
internal sealed class UserPool(CognitoApi api, string poolId)
{
    // Cognito's largest pages.
    private const int ClientsPerPage = 60;
    private const int ServersPerPage = 50;

    private const int MaxPages = 500;

    private static readonly string[] MachineFlows = ["client_credentials"];

    // By default a client could also sign users in with their passwords. This flow alone starts no sign-in.
    private static readonly string[] NoUserSignIn = ["ALLOW_REFRESH_TOKEN_AUTH"];

    /// <summary>True if the client has the settings that <see cref="CreateClientAsync"/> gives.</summary>
    public static bool IsMachineClient(PoolClient client) =>
        client is { AllowedOAuthFlowsUserPoolClient: true, ClientSecret.Length: > 0, CallbackURLs.Length: 0 }
        && client.AllowedOAuthFlows.SequenceEqual(MachineFlows)
        && client.ExplicitAuthFlows.SequenceEqual(NoUserSignIn);

    public async Task<List<ListedClient>> ListClientsAsync()
    {
        var pages = await ListAsync<ClientPage>("ListUserPoolClients", ClientsPerPage);

        // A change during the listing can move a client onto two pages.
        return [.. pages.SelectMany(page => page.UserPoolClients ?? []).DistinctBy(client => client.ClientId)];
    }

    public async Task<PoolClient?> FindClientAsync(string id)
    {
        var request = new { UserPoolId = poolId, ClientId = id };
        return (await CallUnlessMissingAsync<ClientAnswer>("DescribeUserPoolClient", CallKind.Read, request))?.UserPoolClient;
    }

    public async Task<PoolClient> CreateClientAsync(string name, IReadOnlyList<string> scopes)
    {
        var request = new
        {
            UserPoolId = poolId,
            ClientName = name,
            GenerateSecret = true,
            AllowedOAuthFlowsUserPoolClient = true,
            AllowedOAuthFlows = MachineFlows,
            AllowedOAuthScopes = scopes,
            ExplicitAuthFlows = NoUserSignIn,
            PreventUserExistenceErrors = "ENABLED",
        };
        return (await api.CallAsync<ClientAnswer>("CreateUserPoolClient", CallKind.Create, request)).UserPoolClient;
    }

    public Task DeleteClientAsync(string id) =>
        CallUnlessMissingAsync<NoAnswer>("DeleteUserPoolClient", CallKind.IdempotentChange, new { UserPoolId = poolId, ClientId = id });

    public async Task<List<ResourceServer>> ListServersAsync()
    {
        var pages = await ListAsync<ServerPage>("ListResourceServers", ServersPerPage);
        return [.. pages.SelectMany(page => page.ResourceServers ?? []).DistinctBy(server => server.Identifier)];
    }

    /// <summary>The full name of every scope in the pool.</summary>
    public async Task<List<string>> ListScopesAsync() => [.. (await ListServersAsync()).SelectMany(server => server.FullScopeNames())];

    public async Task<ResourceServer?> FindServerAsync(string identifier)
    {
        var request = new { UserPoolId = poolId, Identifier = identifier };
        return (await CallUnlessMissingAsync<ServerAnswer>("DescribeResourceServer", CallKind.Read, request))?.ResourceServer;
    }

    public Task CreateServerAsync(ResourceServer server) =>
        api.CallAsync<ServerAnswer>("CreateResourceServer", CallKind.Create, RequestFor(server));

    /// <summary>Replaces all the server's scopes.</summary>
    public Task UpdateServerAsync(ResourceServer server) =>
        api.CallAsync<ServerAnswer>("UpdateResourceServer", CallKind.IdempotentChange, RequestFor(server));

    public Task DeleteServerAsync(string identifier) => CallUnlessMissingAsync<NoAnswer>(
        "DeleteResourceServer", CallKind.IdempotentChange, new { UserPoolId = poolId, Identifier = identifier });

    /// <summary>Looks for the result of a creation that Cognito did not confirm. Null if it is not found, or the search fails.</summary>
    public async Task<T?> LookForAsync<T>(Func<Task<T?>> find)
        where T : class
    {
        const int MaxLooks = 3;
        try
        {
            for (var looks = 1; looks <= MaxLooks; looks++)
            {
                await api.BackOffAsync(looks);
                if (await find() is { } found)
                {
                    return found;
                }
            }
        }
        catch (CognitoException)
        {
            // The caller reports the creation's own failure, which says more.
        }

        return null;
    }

    private object RequestFor(ResourceServer server) => new { UserPoolId = poolId, server.Identifier, server.Name, server.Scopes };

    private async Task<T?> CallUnlessMissingAsync<T>(string operation, CallKind kind, object request)
        where T : class
    {
        try
        {
            return await api.CallAsync<T>(operation, kind, request);
        }
        catch (CognitoException error) when (error.Failure == CognitoFailure.NotFound)
        {
            return null;
        }
    }

    private async Task<List<TPage>> ListAsync<TPage>(string operation, int pageSize)
        where TPage : Page
    {
        List<TPage> pages = [];
        HashSet<string> seenTokens = [];
        string? token = null;
        while (true)
        {
            var request = new { UserPoolId = poolId, MaxResults = pageSize, NextToken = token };
            var page = await api.CallAsync<TPage>(operation, CallKind.Read, request);
            pages.Add(page);
            token = page.NextToken;
            if (string.IsNullOrEmpty(token))
            {
                return pages;
            }

            if (!seenTokens.Add(token) || pages.Count == MaxPages)
            {
                throw new CognitoException(CognitoFailure.Broken, $"Cognito's pages of `{operation}` do not end, so the list is unknown.");
            }
        }
    }

    private abstract record Page
    {
        public string? NextToken { get; init; }
    }

    private sealed record ClientPage(ListedClient[]? UserPoolClients = null) : Page;

    private sealed record ServerPage(ResourceServer[]? ResourceServers = null) : Page;

    private sealed record ClientAnswer(PoolClient UserPoolClient);

    private sealed record ServerAnswer(ResourceServer ResourceServer);

    private sealed record NoAnswer;
}
