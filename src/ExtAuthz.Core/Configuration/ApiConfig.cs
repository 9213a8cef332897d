using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Routing;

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

    /// <summary>The largest body that Envoy must send with a check. Null when no authorizer reads the body.</summary>
    public int? MaxBodyBytes => Authorizers.Max(authorizer => authorizer.MaxBodyBytes);
}
