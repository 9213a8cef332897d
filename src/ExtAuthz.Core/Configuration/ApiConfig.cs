using System.Collections.Immutable;
using System.Net;
using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.ApiTypes;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Cors;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Rules;

namespace ExtAuthz.Core.Configuration;

/// <summary>A config file, checked and with its defaults applied. Lists keep the file's order.</summary>
internal sealed record ApiConfig(
    ApiSettings Api,
    IReadOnlyList<Stage> Stages,
    IReadOnlyList<Integration> Integrations,
    IReadOnlyList<AuthorizerConfig> Authorizers,
    IReadOnlyList<ApiKey> ApiKeys,
    IReadOnlyList<Route> Routes)
{
    /// <summary>Where Envoy's last route leads.</summary>
    public Integration? DefaultIntegration => Routes.FirstOrDefault(route => route.Key == RouteKey.Default)?.Integration;
}

/// <summary>The <c>api</c> section.</summary>
internal sealed record ApiSettings(ApiType Type, string Id, string Region, string AccountId)
{
    public string Arn { get; } = $"arn:{PartitionOf(Region)}:execute-api:{Region}:{AccountId}:{Id}";

    public required CorsPolicy? Cors { get; init; }

    public required ImmutableArray<Rule> Require { get; init; }

    public PolicyDocument? ResourcePolicy { get; init; }

    public required IPNetwork[] TrustedProxies { get; init; }

    public required PathGuard PathGuard { get; init; }

    public required bool AllowNearMisses { get; init; }

    public required ApiKeySource ApiKeySource { get; init; }

    /// <summary>The domain of AWS's own endpoints in a region.</summary>
    public static string DomainOf(string region) => PartitionOf(region) == "aws-cn" ? "amazonaws.com.cn" : "amazonaws.com";

    private static string PartitionOf(string region) => region.Split('-') switch
    {
        ["cn", ..] => "aws-cn",
        ["us", "gov", ..] => "aws-us-gov",
        _ => "aws",
    };
}
