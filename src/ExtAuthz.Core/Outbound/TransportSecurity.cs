using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Outbound;

/// <summary>An authorizer's <c>caFile</c> and <c>insecureHttp</c>. Without roots of its own it trusts the system's.</summary>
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

        return new TransportSecurity(roots, insecure, Documents.Fingerprint.Of(pem, insecure.ToString()));
    }

    /// <summary>Whoever can change keys on their way can make any token.</summary>
    public bool Allows(Uri url) => url.Scheme == "https" || url.IsLoopback || InsecureHttp;

    public Uri Require(Uri url) => Allows(url)
        ? url
        : throw new SyntaxException("plain http is safe only on loopback", "use https, or accept the risk with `insecureHttp: true`");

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
