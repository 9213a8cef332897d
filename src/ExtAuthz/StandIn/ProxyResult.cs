namespace ExtAuthz.StandIn;

/// <summary>How the stand-in ended a request.</summary>
/// <param name="Method">The client's method.</param>
/// <param name="Path">The client's path, without its query.</param>
/// <param name="Status">The status that the client got, or 499 if it hung up first.</param>
/// <param name="Failure">Why the proxy gave a reply of its own. Null if the reply is the service's or the backend's.</param>
internal sealed record ProxyResult(string Method, string Path, int Status, string? Failure);
