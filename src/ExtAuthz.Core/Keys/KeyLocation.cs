using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Keys;

/// <summary>Where an issuer's keys come from.</summary>
internal abstract record KeyLocation(string Fingerprint);

/// <summary>A <c>jwksFile</c>, read with the config.</summary>
internal sealed record KeyFile(KeySet Keys, string Content) : KeyLocation("file " + Content);

/// <param name="Url">The JWKS, or the discovery document that names it.</param>
/// <param name="IsDiscovery">Which of the two it is.</param>
/// <param name="TransportSecurity">For every call.</param>
/// <param name="MayBeUnused">One of a user pool's two hosts, of which the unused one answers 403.</param>
internal sealed record KeyUrl(Uri Url, bool IsDiscovery, TransportSecurity TransportSecurity, bool MayBeUnused = false)
    : KeyLocation(Documents.Fingerprint.Of(IsDiscovery.ToString(), Url.AbsoluteUri, TransportSecurity.Fingerprint));
