using ExtAuthz.Core.Apis;

namespace ExtAuthz.Core.Domains;

/// <summary>The custom domains, each with its base paths.</summary>
internal sealed class DomainTable(IReadOnlyList<BasePathMapping> mappings)
{
    public static readonly DomainTable Empty = new([]);

    private readonly Dictionary<string, CustomDomain> _byHost = mappings
        .GroupBy(mapping => mapping.Host)
        .ToDictionary(domain => domain.Key, domain => new CustomDomain(domain.Key, [.. domain]), StringComparer.OrdinalIgnoreCase);

    public IReadOnlyList<BasePathMapping> Mappings => mappings;

    /// <summary>The exact name wins. A wildcard stands for one label.</summary>
    /// <param name="authority">The request's host, as sent.</param>
    public CustomDomain? Find(string authority)
    {
        if (_byHost.Count == 0)
        {
            return null;
        }

        var host = HostOf(authority);
        if (_byHost.TryGetValue(host, out var exact))
        {
            return exact;
        }

        var firstDot = host.IndexOf('.');
        return firstDot > 0 ? _byHost.GetValueOrDefault("*" + host[firstDot..]) : null;
    }

    // Any spelling of a listed host that were missed here would be routed by stage, and so could reach every stage.
    private static string HostOf(string authority)
    {
        var host = authority.AsSpan(authority.LastIndexOf('@') + 1);
        var portStart = host.IndexOf(':');
        return (portStart < 0 ? host : host[..portStart]).TrimEnd('.').ToString();
    }
}
