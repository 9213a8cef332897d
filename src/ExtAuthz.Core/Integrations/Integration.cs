using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Integrations;

/// <summary>A backend that Envoy proxies to. <paramref name="CaFile"/> is a path on Envoy's side, never opened here.</summary>
internal sealed record Integration(string Name, Uri Url, TimeSpan Timeout, string? CaFile, Position Position)
{
    /// <summary>A placeholder for an invalid or unresolved URL, so that the rest of the file can still be read.</summary>
    public static readonly Uri NoUrl = new("http://unset.invalid");

    /// <summary>Empty, or a path with no trailing slash.</summary>
    public string BasePath { get; } = Url.AbsolutePath.TrimEnd('/');

    /// <summary>Host and port, normalized so that two names for one backend do not hide a near miss.</summary>
    public string Backend { get; } = $"{NormalizeHost(Url.IdnHost)}:{Url.Port}";

    /// <summary>Scheme, host and port, which define Envoy's cluster.</summary>
    public string Address { get; } = Url.GetLeftPart(UriPartial.Authority);

    private static string NormalizeHost(string host)
    {
        var name = host.TrimEnd('.');
        return name is "localhost" or "::1" or "::ffff:127.0.0.1" or "0.0.0.0" or "::" ? "127.0.0.1" : name;
    }
}
