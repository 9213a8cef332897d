using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Settings;
using ExtAuthz.Portal.Names;

namespace ExtAuthz.Portal.Settings;

/// <summary>Reads the <c>teams</c> section, which grants scopes.</summary>
internal static class TeamReader
{
    private const int DefaultMaxClients = 100;
    private const int LargestMaxClients = 10_000;

    /// <param name="setting">The section.</param>
    /// <param name="config">Null if it has errors.</param>
    public static List<Team> Read(Setting? setting, ApiConfig? config)
    {
        var routeScopes = config?.Routes.SelectMany(route => route.Access.Scopes).ToHashSet();
        List<Team> teams = [];
        foreach (var (key, value) in setting?.Entries() ?? [])
        {
            var name = ReadName(key);
            var section = value.Section("scopes", "group", "maxClients");
            var group = section["group"] is { } given ? given.VisibleText() : name;
            var grants = section.Required("scopes", "list the scopes that the team may give out, or write `[]`")?.Items() ?? [];
            var scopes = grants.Select(grant => ReadGrant(grant, routeScopes)).OfType<string>().ToHashSet();
            var maxClients = section["maxClients"]?.Integer(0, LargestMaxClients) ?? DefaultMaxClients;
            if (name is not null && group is not null)
            {
                teams.Add(new Team(name, group, scopes, (int)maxClients));
            }
        }

        return teams;
    }

    private static string? ReadName(Setting key)
    {
        var name = key.VisibleText();
        if (name is not null && ClientName.EncodePart(name).Length > ClientName.MaxTeamLength)
        {
            key.Error($"{key.Shown} is too long to be part of a client's name", "choose a shorter name, and put this one in `group`");
        }

        return name;
    }

    private static string? ReadGrant(Setting grant, HashSet<string>? routeScopes)
    {
        if (grant.FilledText() is not { } scope || grant.IsIncomplete)
        {
            return null;
        }

        if (scope.Contains('*'))
        {
            grant.Error($"{grant.Shown} has a wildcard, which would grant scopes that are added later", "list each scope");
            return null;
        }

        if (ScopeName.Parse(scope) is null)
        {
            grant.Error($"{grant.Shown} is not one scope of a resource server", "write a list such as `[shop/read, shop/write]`");
            return null;
        }

        if (routeScopes is not null && !routeScopes.Contains(scope))
        {
            grant.Warn($"no route takes the scope {grant.Shown}", grant.Suggest(scope, routeScopes));
        }

        return scope;
    }
}
