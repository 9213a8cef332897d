using ExtAuthz.Core.Apis;

namespace ExtAuthz.Core.Authorizers;

/// <summary>What the user asked of <c>extauthz token</c>, as far as the other claims depend on it.</summary>
internal sealed record DevTokenRequest(ApiType ApiType, string Subject, bool HasScopes, string? TokenUse);
