using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Integrations;

/// <summary>A backend that Envoy proxies to.</summary>
internal sealed record HttpIntegration(string Name, Uri Url, Position Position) : Integration(Name, Position)
{
    /// <summary>A placeholder for an invalid or unresolved URL, so that the rest of the file can still be read.</summary>
    public static readonly Uri NoUrl = new("http://unset.invalid");

    public static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(30);

    private readonly string _hostAndPort = HostAndPortOf(Url);

    /// <summary>How long a whole response may take. Zero means no limit.</summary>
    public TimeSpan Timeout { get; init; } = DefaultTimeout;

    /// <summary>How long a request or a WebSocket may carry no data. Zero means no limit, and null the default.</summary>
    public TimeSpan? IdleTimeout { get; init; }

    public BackendProtocol Protocol { get; init; } = BackendProtocol.Http1;

    /// <summary>A path on Envoy's side, never opened here.</summary>
    public string? CaFile { get; init; }

    /// <summary>Empty, or a path with no trailing slash.</summary>
    public string BasePath { get; } = Url.AbsolutePath.TrimEnd('/');

    public override string Type => "http";

    /// <summary>Scheme, host and port.</summary>
    public override string Address { get; } = Url.GetLeftPart(UriPartial.Authority);

    /// <summary><c>NAME@SCHEME://HOST:PORT</c>, always with the port.</summary>
    public override string BackendId { get; } = $"{Name}@{Url.Scheme}://{AsciiHost(Url)}:{Url.Port}";

    public override string BackendOf(RouteKey route) => _hostAndPort;

    private static string AsciiHost(Uri url) => url.HostNameType == UriHostNameType.IPv6 ? $"[{url.IdnHost}]" : url.IdnHost;
}
