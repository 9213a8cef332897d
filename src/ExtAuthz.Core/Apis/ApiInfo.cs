using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Apis;

/// <summary>The settings of the <c>api</c> section that describe the API and its requests, without those that decide access.</summary>
internal record ApiInfo(ApiType Type, string Id, string Region, string AccountId)
{
    public string Arn { get; } = $"arn:{AwsPartition.Of(Region).Name}:execute-api:{Region}:{AccountId}:{Id}";

    public required NetworkSet TrustedProxies { get; init; }

    public required PathGuard PathGuard { get; init; }

    /// <summary>True if only the hosts of <c>domains</c> are served.</summary>
    public required bool DisableExecuteApiEndpoint { get; init; }
}
