using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Domains;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Responses;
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
    public required DomainTable Domains { get; init; }

    public required CustomResponses Responses { get; init; }

    /// <summary>The integrations for which Envoy has a route and a cluster.</summary>
    public IEnumerable<HttpIntegration> HttpIntegrations => Integrations.OfType<HttpIntegration>();

    /// <summary>True if the function bridge must be open.</summary>
    public bool HasFunctionBackends { get; } = Integrations.Any(integration => integration is LambdaIntegration);

    /// <summary>Where Envoy's last route leads. Null if <c>$default</c> is a function or a mock.</summary>
    public HttpIntegration? DefaultIntegration =>
        Routes.FirstOrDefault(route => route.Key == RouteKey.Default)?.Integration as HttpIntegration;

    /// <summary>The rules of the API, the authorizers and the routes, each once.</summary>
    public IEnumerable<Rule> AllRules => Api.Require
        .Concat(Authorizers.SelectMany(authorizer => authorizer.Require))
        .Concat(Routes.SelectMany(route => route.Access.Rules));

    /// <summary>The largest body that Envoy must send with a check. Null when no authorizer reads the body.</summary>
    public int? MaxBodyBytes => Authorizers.Max(authorizer => authorizer.MaxBodyBytes);
}
