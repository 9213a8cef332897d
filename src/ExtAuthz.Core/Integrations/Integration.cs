using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Integrations;

/// <summary>A backend that Envoy proxies to.</summary>
internal sealed record Integration(string Name, Uri Url, Position Position)
{
    /// <summary>A placeholder for an invalid or unresolved URL, so that the rest of the file can still be read.</summary>
    public static readonly Uri NoUrl = new("http://unset.invalid");

    /// <summary>How long a whole response may take. Zero means no limit.</summary>
    public required TimeSpan Timeout { get; init; }

    /// <summary>How long a request or a WebSocket may carry no data. Zero means no limit, and null the default.</summary>
    public required TimeSpan? IdleTimeout { get; init; }

    public required BackendProtocol Protocol { get; init; }

    /// <summary>A path on Envoy's side, never opened here.</summary>
    public required string? CaFile { get; init; }

    /// <summary>Empty, or a path with no trailing slash.</summary>
    public string BasePath { get; } = Url.AbsolutePath.TrimEnd('/');

    /// <summary>Host and port, normalized so that two names for one backend do not hide a near miss.</summary>
    public string Backend { get; } = $"{NormalizeHost(Url.IdnHost)}:{Url.Port}";

    /// <summary>Scheme, host and port, as shown to the user.</summary>
    public string Address { get; } = Url.GetLeftPart(UriPartial.Authority);

    /// <summary><c>NAME@SCHEME://HOST:PORT</c>, always with the port. It is the <c>backend</c> metadata of an allow.</summary>
    public string BackendId { get; } = $"{Name}@{Url.Scheme}://{AsciiHost(Url)}:{Url.Port}";

    private static string NormalizeHost(string host)
    {
        var name = host.TrimEnd('.');
        return name is "localhost" or "::1" or "::ffff:127.0.0.1" or "0.0.0.0" or "::" ? "127.0.0.1" : name;
    }

    private static string AsciiHost(Uri url) => url.HostNameType == UriHostNameType.IPv6 ? $"[{url.IdnHost}]" : url.IdnHost;
}
