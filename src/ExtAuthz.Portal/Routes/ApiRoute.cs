using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Portal.Routes;

/// <summary>A route of the API, as a machine client of the pool meets it.</summary>
internal sealed class ApiRoute
{
    public required string Key { get; init; }

    /// <summary>Any one opens the route. With none, any token of the pool does.</summary>
    public required IReadOnlyList<string> Scopes { get; init; }

    /// <summary>Why no client of this portal has a use for the route, whatever its scopes. Null if one can.</summary>
    public string? Obstacle { get; init; }

    /// <summary>What a call needs besides a token with the scope.</summary>
    public IReadOnlyList<string> Conditions { get; init; } = [];

    /// <summary>Null if the authorizer takes any client of the pool.</summary>
    public ClientAllowList? AllowList { get; init; }

    /// <summary>Null if no request to <c>apiUrl</c> was found that reaches the route.</summary>
    public ExampleRequest? Example { get; init; }

    /// <summary>Where the token goes. Null if there is an obstacle.</summary>
    public Variable? TokenSource { get; init; }

    public bool NeedsApiKey { get; init; }

    public bool IsOpenedBy(IReadOnlyCollection<string> scopes) => Obstacle is null && (Scopes.Count == 0 || Scopes.Any(scopes.Contains));

    /// <param name="clientId">Null for a client that does not exist yet.</param>
    public IReadOnlyList<string> ConditionsFor(string? clientId)
    {
        if (AllowList is null || AllowList.ClientIds.Contains(clientId))
        {
            return Conditions;
        }

        var listing = $"Calls get 401 until the client's ID is added to `{AllowList.Key}` of the authorizer `{AllowList.Authorizer}`.";
        return [listing, .. Conditions];
    }
}

/// <summary>An authorizer's <c>clientIds</c> or <c>audience</c>.</summary>
internal sealed record ClientAllowList(string Authorizer, string Key, IReadOnlyList<string> ClientIds);
