namespace ExtAuthz.Portal.Cognito;

// The parts of Cognito's shapes that the portal reads, under Cognito's own names.

/// <summary>All that a list of clients gives.</summary>
internal sealed record ListedClient(string ClientId, string ClientName = "");

/// <summary>Not a record, which would print the secret.</summary>
internal sealed class PoolClient
{
    public required string ClientId { get; init; }

    public required string ClientName { get; init; }

    public string? ClientSecret { get; init; }

    /// <summary>Seconds since 1970.</summary>
    public double? CreationDate { get; init; }

    public bool AllowedOAuthFlowsUserPoolClient { get; init; }

    public string[] AllowedOAuthFlows { get; init; } = [];

    public string[] AllowedOAuthScopes { get; init; } = [];

    public string[] ExplicitAuthFlows { get; init; } = [];

    public string[] CallbackURLs { get; init; } = [];
}

internal sealed record ServerScope(string ScopeName, string ScopeDescription);

internal sealed record ResourceServer(string Identifier, string Name)
{
    public IReadOnlyList<ServerScope> Scopes { get; init; } = [];

    public IEnumerable<string> FullScopeNames() => Scopes.Select(scope => $"{Identifier}/{scope.ScopeName}");
}
