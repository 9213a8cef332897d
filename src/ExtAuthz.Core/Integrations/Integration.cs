using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Integrations;

/// <summary>A backend that Envoy proxies to. <paramref name="CaFile"/> is a path on Envoy's side, never opened here.</summary>
internal sealed record Integration(string Name, Uri Url, TimeSpan Timeout, string? CaFile, Position Position)
{
    /// <summary>Stands in for a URL that is wrong or not given yet, so that the rest of the file can still be read.</summary>
    public static readonly Uri NoUrl = new("http://unset.invalid");

    /// <summary>Empty, or a path with no final slash.</summary>
    public string BasePath { get; } = Url.AbsolutePath.TrimEnd('/');

    /// <summary>Host and port. The usual names of this machine count as one, lest a spelling hide a near miss.</summary>
    public string Backend { get; } = $"{(Url.IdnHost is "localhost" or "::1" ? "127.0.0.1" : Url.IdnHost.TrimEnd('.'))}:{Url.Port}";

    /// <summary>What Envoy's cluster is made of.</summary>
    public string Address { get; } = Url.GetLeftPart(UriPartial.Authority);
}
