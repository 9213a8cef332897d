using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Keys;

/// <summary>Where an issuer's keys come from. Locations with the same fingerprint share one <see cref="IKeySource"/>.</summary>
internal abstract record KeyLocation(string Fingerprint);

/// <summary>A <c>jwksFile</c>, read with the config.</summary>
internal sealed record KeyFile(KeySet Keys, string Content) : KeyLocation("file " + Content);

/// <param name="Url">The URL of the JWKS, or of the discovery document that names it.</param>
/// <param name="IsDiscovery">True if <paramref name="Url"/> is the discovery document.</param>
/// <param name="TransportSecurity">The TLS settings for both calls.</param>
/// <param name="MayBeUnused">True for each of a user pool's two hosts. The one that the pool does not use answers 403.</param>
internal sealed record KeyUrl(Uri Url, bool IsDiscovery, TransportSecurity TransportSecurity, bool MayBeUnused = false)
    : KeyLocation(Documents.Fingerprint.Of(IsDiscovery.ToString(), Url.AbsoluteUri, TransportSecurity.Fingerprint));
