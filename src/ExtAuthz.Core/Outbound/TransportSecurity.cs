using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Outbound;

/// <summary>An authorizer's <c>caFile</c> and <c>insecureHttp</c>. Without a <c>caFile</c>, the system's roots are trusted.</summary>
internal sealed record TransportSecurity(X509Certificate2Collection? Roots, bool InsecureHttp, string Fingerprint)
{
    public static TransportSecurity Read(Section section)
    {
        var pem = section["caFile"]?.FileContent();
        var insecure = section["insecureHttp"]?.Flag() ?? false;
        var roots = pem is null ? null : ReadRoots(pem);
        if (roots is { Count: 0 })
        {
            section.Forbid("caFile", "holds no certificate that can be read", "name a PEM file");
        }
        else if (roots is not null && roots.Count < pem.AsSpan().Count("-----BEGIN CERTIFICATE-----"))
        {
            section["caFile"]?.Warn("a certificate in `caFile` is damaged, so it is not trusted", "copy it again, or remove it");
        }

        return new TransportSecurity(roots, insecure, Documents.Fingerprint.Of(pem, insecure.ToString()));
    }

    /// <summary>Requires HTTPS: an attacker who alters keys in transit can forge tokens.</summary>
    public bool Allows(Uri url) => url.Scheme == "https" || url.IsLoopback || InsecureHttp;

    /// <exception cref="SyntaxException">The URL is not allowed.</exception>
    public Uri Require(Uri url)
    {
        if (!Allows(url))
        {
            throw new SyntaxException("plain http is safe only on loopback", "use https, or accept the risk with `insecureHttp: true`");
        }

        return url;
    }

    private static X509Certificate2Collection ReadRoots(string pem)
    {
        X509Certificate2Collection roots = [];
        try
        {
            roots.ImportFromPem(pem);
            return roots;
        }
        catch (CryptographicException)
        {
            return [];
        }
    }
}
