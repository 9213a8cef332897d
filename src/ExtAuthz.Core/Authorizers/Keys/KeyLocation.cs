using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Authorizers.Keys;

/// <summary>Where an issuer's keys come from.</summary>
internal abstract record KeyLocation(string Fingerprint);

/// <summary>A <c>jwksFile</c>, read with the config.</summary>
internal sealed record KeyFile(KeySet Keys, string Content) : KeyLocation("file " + Content);

/// <param name="Url">The JWKS, or the discovery document that names it.</param>
/// <param name="IsDiscovery">Which of the two it is.</param>
/// <param name="Trust">For every call.</param>
/// <param name="MayBeUnused">One of a user pool's two hosts, of which the unused one answers 403.</param>
internal sealed record KeyUrl(Uri Url, bool IsDiscovery, Trust Trust, bool MayBeUnused = false)
    : KeyLocation(Documents.Fingerprint.Of(IsDiscovery.ToString(), Url.AbsoluteUri, Trust.Fingerprint));
