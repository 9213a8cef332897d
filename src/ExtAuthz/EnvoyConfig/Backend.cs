using ExtAuthz.Core.Integrations;

namespace ExtAuthz.EnvoyConfig;

/// <summary>What Envoy knows of an HTTP integration: enough for its route and its cluster.</summary>
internal sealed record Backend
{
    public const string SystemRoots = "/etc/ssl/certs/ca-certificates.crt";

    private static readonly TimeSpan ShortestDefaultIdleTimeout = TimeSpan.FromMinutes(10);

    /// <summary>The integration's name, on which a static config routes.</summary>
    public required string Name { get; init; }

    /// <summary><c>NAME@SCHEME://HOST:PORT</c>, on which a live config routes.</summary>
    public required string Id { get; init; }

    public required HostAndPort Address { get; init; }

    /// <summary>The file of trusted roots. Null for a backend without TLS.</summary>
    public required string? TlsRoots { get; init; }

    public required BackendProtocol Protocol { get; init; }

    /// <summary>Zero means no limit.</summary>
    public required TimeSpan Timeout { get; init; }

    /// <summary>Zero means no limit.</summary>
    public required TimeSpan IdleTimeout { get; init; }

    public static Backend From(HttpIntegration integration) => new()
    {
        Name = integration.Name,
        Id = integration.BackendId,
        Address = new HostAndPort(integration.Url.IdnHost, integration.Url.Port),
        TlsRoots = integration.Url.Scheme == Uri.UriSchemeHttps ? integration.CaFile ?? SystemRoots : null,
        Protocol = integration.Protocol,
        Timeout = integration.Timeout,
        IdleTimeout = integration.IdleTimeout ?? DefaultIdleTimeout(integration.Timeout),
    };

    // The default never ends a request that `timeout` still allows.
    private static TimeSpan DefaultIdleTimeout(TimeSpan timeout)
    {
        if (timeout == TimeSpan.Zero || timeout > ShortestDefaultIdleTimeout)
        {
            return timeout;
        }

        return ShortestDefaultIdleTimeout;
    }
}
