namespace ExtAuthz.Core.Signing;

/// <summary>A request as it was on the wire.</summary>
/// <param name="Method">The method, in upper case.</param>
/// <param name="RawPath">The path with its stage, still encoded.</param>
/// <param name="RawQuery">The query without its question mark, still encoded.</param>
/// <param name="Header">Gives a header by its lower-case name, <c>host</c> included, with repeats joined by commas.</param>
/// <param name="Body">As much of the body as Envoy sent.</param>
internal sealed record SignedRequest(
    string Method, string RawPath, string RawQuery, Func<string, string?> Header, ReadOnlyMemory<byte> Body)
{
    /// <summary>True if we generate the proxy's config, which attaches the body of every signed request. A mesh may not.</summary>
    public bool ProxySendsBodies { get; init; }

    /// <summary>True if the proxy sent the body without <c>pack_as_bytes</c>.</summary>
    public bool BodyCameAsText { get; init; }

    // The query may hold a signature.
    public override string ToString() => $"{Method} {RawPath}";
}
