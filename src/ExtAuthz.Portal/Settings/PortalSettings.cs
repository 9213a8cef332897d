using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Portal.Settings;

/// <summary>The portal's settings file, checked and with its defaults applied.</summary>
internal sealed class PortalSettings
{
    /// <summary>Part of every client's name, so that two portals can share a pool.</summary>
    public required string Name { get; init; }

    /// <summary>The origin that browsers use. Null means the loopback address on which the portal listens.</summary>
    public required Uri? Url { get; init; }

    public required ApiConfig Config { get; init; }

    /// <summary>Where partners call the API, with its stage or base path.</summary>
    public required Uri ApiUrl { get; init; }

    public required Position ApiUrlPosition { get; init; }

    public required PoolSettings Pool { get; init; }

    public required SignInSettings SignIn { get; init; }

    public required IReadOnlyList<Team> Teams { get; init; }

    public bool UsesHttps => Url?.Scheme == Uri.UriSchemeHttps;
}

internal sealed record PoolSettings(string Id, string Region, Uri Endpoint, Uri TokenUrl);

/// <summary>Not a record, which would print its secrets.</summary>
internal sealed class SignInSettings
{
    public required string Issuer { get; init; }

    public required TransportSecurity Security { get; init; }

    public required string ClientId { get; init; }

    public required string ClientSecret { get; init; }

    public required IReadOnlyList<string> Scopes { get; init; }

    public required string GroupsClaim { get; init; }

    public required bool ReadsUserInfo { get; init; }

    /// <summary>Null if nobody administers.</summary>
    public required string? AdminGroup { get; init; }

    public required TimeSpan SessionTtl { get; init; }

    /// <summary>Null for a random key that ends with the process.</summary>
    public required string? SessionKey { get; init; }
}

/// <param name="Name">Owns clients.</param>
/// <param name="Group">The value of the groups claim that makes someone a member.</param>
/// <param name="Scopes">The scopes that the team may give to its clients.</param>
/// <param name="MaxClients">Keeps one team from using up the pool's quota.</param>
internal sealed record Team(string Name, string Group, IReadOnlySet<string> Scopes, int MaxClients);
