namespace ExtAuthz.Core.Functions;

/// <summary>What a backend's event knows of a request, and an authorizer's does not.</summary>
/// <param name="BodyLength">In bytes, as it arrived.</param>
/// <param name="RewrittenPath">The route's <c>path</c>, filled in and still encoded. Null if the route has none.</param>
internal sealed record ProxiedRequest(int BodyLength, string? RewrittenPath);
