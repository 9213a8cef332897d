using System.Net;

namespace ExtAuthz.EnvoyConfig;

/// <summary>The part of Envoy's config that comes from flags. Changing it needs a restart of Envoy.</summary>
/// <param name="ListenAddress">Where clients connect.</param>
/// <param name="Port">The port at that address.</param>
/// <param name="Check">Where the service answers checks.</param>
/// <param name="Functions">The address of the <c>functions</c> cluster.</param>
internal sealed record EnvoyOptions(IPAddress ListenAddress, int Port, Address Check, Address Functions)
{
    /// <summary>Without the admin port, several Envoys can run on one machine.</summary>
    public bool HasAdmin { get; init; } = true;

    public HostAndPort? Otlp { get; init; }

    public TlsFiles? Tls { get; init; }

    public bool UsesProxyProtocol { get; init; }

    /// <summary>Envoy trusts its peer's <c>x-forwarded-proto</c> and <c>x-forwarded-host</c>.</summary>
    public bool IsBehindProxy { get; init; }

    public int? MaxHeapMegabytes { get; init; }

    /// <summary>The absolute path of the folder that Envoy watches. Null for a static config.</summary>
    public string? LiveFolder { get; init; }

    /// <summary>True if a connection from Envoy to this address would come back to its own listener.</summary>
    public bool IsEnvoyItself(Address address)
    {
        if (address is not HostAndPort tcp || tcp.Port != Port)
        {
            return false;
        }

        // A connection to 0.0.0.0 goes to loopback.
        var host = tcp.Host is "localhost" or "0.0.0.0" ? "127.0.0.1" : tcp.Host;
        if (!IPAddress.TryParse(host, out var target))
        {
            return false;
        }

        if (ListenAddress.Equals(IPAddress.IPv6Any))
        {
            return IPAddress.IsLoopback(target);
        }

        if (ListenAddress.Equals(IPAddress.Any))
        {
            return IPAddress.IsLoopback(target) && target.AddressFamily == ListenAddress.AddressFamily;
        }

        return target.Equals(ListenAddress);
    }
}

/// <summary>Paths on Envoy's side, never opened here.</summary>
internal sealed record TlsFiles(string Certificate, string Key, string? ClientCa);
