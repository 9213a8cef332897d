using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Integrations;

/// <summary>What answers a route's requests: an HTTP backend, a function or a mock.</summary>
internal abstract record Integration(string Name, Position Position)
{
    /// <summary>As the config's <c>type</c> names it.</summary>
    public abstract string Type { get; }

    /// <summary>Where it is, as shown to the user.</summary>
    public abstract string Address { get; }

    /// <summary>The <c>backend</c> metadata of an allow. Null if Envoy proxies nothing to it.</summary>
    public abstract string? BackendId { get; }

    /// <summary>
    /// The position of its <c>url</c>, if an empty placeholder took a segment out of the path. Its routes are then closed.
    /// </summary>
    public Position? WidenedUrl { get; init; }

    /// <summary>Host and port, normalized so that two names for one backend do not hide a near miss.</summary>
    public static string HostAndPortOf(Uri url)
    {
        var host = url.IdnHost.TrimEnd('.');
        var isLoopback = host is "localhost" or "::1" or "::ffff:127.0.0.1" or "0.0.0.0" or "::";
        return $"{(isLoopback ? "127.0.0.1" : host)}:{url.Port}";
    }

    /// <summary>Equal for routes whose requests reach the same code, which could take one route's request for another's.</summary>
    public abstract string BackendOf(RouteKey route);
}
