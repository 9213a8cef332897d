using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Portal.Clients;

internal sealed record ClientSummary(string Id, ClientName Name);

/// <summary>A client that this portal made. It has no secret, so a page cannot show one by mistake.</summary>
internal sealed record MachineClient(string Id, ClientName Name, IReadOnlyList<string> Scopes, DateTimeOffset? Created);

/// <summary>A client that is named as one of this portal's. Not a record, which would print the secret.</summary>
internal sealed class FoundClient
{
    public required MachineClient Client { get; init; }

    /// <summary>Null unless the client has the settings that this portal gives.</summary>
    public required string? Secret { get; init; }

    [MemberNotNullWhen(true, nameof(Secret))]
    public bool HasPortalSettings => Secret is not null;
}

/// <summary>Tells this portal's clients from the others of the pool. It does not ask who wants to know.</summary>
internal sealed partial class ClientDirectory(UserPool pool, PortalSettings settings, TimeProvider clock)
{
    // Searching and paging would otherwise read every page of the pool again, and soon be throttled.
    private static readonly TimeSpan ReuseListFor = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private Task<List<ClientSummary>>? _recentList;
    private long _listedAt;

    public async Task<List<ClientSummary>> ListAsync()
    {
        List<ClientSummary> own = [];
        foreach (var client in await pool.ListClientsAsync())
        {
            if (OwnName(client.ClientName) is { } name)
            {
                own.Add(new ClientSummary(client.ClientId, name));
            }
        }

        return own;
    }

    /// <summary>For display only. No decision may rest on it.</summary>
    public Task<List<ClientSummary>> ListRecentAsync()
    {
        lock (_lock)
        {
            var isStale = _recentList is { IsCompleted: true } && clock.GetElapsedTime(_listedAt) > ReuseListFor;
            if (_recentList is null || _recentList.IsFaulted || isStale)
            {
                _listedAt = clock.GetTimestamp();
                _recentList = ListAsync();
            }

            return _recentList;
        }
    }

    public void ForgetRecentList()
    {
        lock (_lock)
        {
            _recentList = null;
        }
    }

    /// <summary>Null unless the name is one that this portal gives.</summary>
    public async Task<FoundClient?> FindAsync(string id)
    {
        var found = ClientId().IsMatch(id) ? await pool.FindClientAsync(id) : null;
        if (found is null || OwnName(found.ClientName) is not { } name)
        {
            return null;
        }

        DateTimeOffset? created = found.CreationDate is { } seconds ? DateTimeOffset.UnixEpoch.AddSeconds(seconds) : null;
        var scopes = found.AllowedOAuthScopes.Order(StringComparer.Ordinal).ToList();
        return new FoundClient
        {
            Client = new MachineClient(found.ClientId, name, scopes, created),
            Secret = UserPool.IsMachineClient(found) ? found.ClientSecret : null,
        };
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_+]{1,128}\z")]
    private static partial Regex ClientId();

    private ClientName? OwnName(string encoded) => ClientName.Decode(encoded) is { } name && name.Portal == settings.Name ? name : null;
}
