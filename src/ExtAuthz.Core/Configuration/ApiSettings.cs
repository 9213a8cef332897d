using System.Collections.Immutable;
using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Cors;
using ExtAuthz.Core.IdentityTokens;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Rules;

namespace ExtAuthz.Core.Configuration;

/// <summary>The whole <c>api</c> section.</summary>
internal sealed record ApiSettings(ApiType Type, string Id, string Region, string AccountId) : ApiInfo(Type, Id, Region, AccountId)
{
    public required CorsPolicy? Cors { get; init; }

    public required ImmutableArray<Rule> Require { get; init; }

    public PolicyDocument? ResourcePolicy { get; init; }

    public required IdentityTokenSettings? IdentityToken { get; init; }

    public required bool AllowNearMisses { get; init; }

    public required BinaryMediaTypes BinaryMediaTypes { get; init; }

    public required ApiKeySource ApiKeySource { get; init; }
}
