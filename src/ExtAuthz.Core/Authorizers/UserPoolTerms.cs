namespace ExtAuthz.Core.Authorizers;

/// <summary>What an authorizer asks of a user pool's tokens. The portal tells its users from this which routes a client can call.</summary>
/// <param name="ClientIds">Null if it takes any client.</param>
/// <param name="ClientIdsKey">The setting that lists them.</param>
/// <param name="TokenUse">Null if it is not set.</param>
/// <param name="FollowsRestRule">True if, on a REST API, a route without scopes takes only ID tokens.</param>
internal sealed record UserPoolTerms(string[]? ClientIds, string ClientIdsKey, string? TokenUse, bool FollowsRestRule);
