using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Authorizers;

/// <summary>How a config uses an authorizer, for that authorizer's warnings.</summary>
internal sealed record AuthorizerUsage(IReadOnlyList<RouteUsage> Routes, bool ApiHasResourcePolicy);

/// <summary>One route that names the authorizer.</summary>
internal sealed record RouteUsage(RouteKey Key, Position Position, bool HasScopes, bool HasGrants, bool UsesUserInfo)
{
    public Diagnostic NobodyCanCall(string why, string fix) => Diagnostic.Warning(Position, $"nobody can call `{Key}`: {why}", fix);
}
