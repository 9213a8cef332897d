using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>
/// The soak's config, in generations. Each moves a backend and a function, and replaces two authorizers, so that whatever a reload
/// leaves behind adds up. The other authorizers stay, and so do their full caches.
/// </summary>
internal sealed class SoakConfig(Workbench bench, string identityKeyFile)
{
    public const int TokenRoute = 0;
    public const int LambdaRoute = 1;
    public const int OpaqueRoute = 2;
    public const int ReplacedTokenRoute = 3;
    public const int ReplacedOpaqueRoute = 4;
    public const string ApiKey = "soak-key-0123456789abcdef";
    public const string MockBody = "pong";

    /// <summary>As the service names it to Envoy. Nothing connects to it.</summary>
    public static string MovingBackend(int generation) => $"moving@{MovingUrl(generation)}";

    // The cached answers expire within the run, so regulars keep reaching the function and the endpoint too.
    public string Text(int generation) => $$$"""
        api:
          identityToken: {keyFile: {{{identityKeyFile}}}, issuer: "https://gateway.example"}
        integrations:
          books: {url: "http://127.0.0.1:8081"}
          moving: {url: "{{{MovingUrl(generation)}}}"}
          echo: {type: lambda, url: "{{{bench.StandIns.Backends}}}echo?generation={{{generation}}}"}
          ping: {type: mock, status: 202, body: {{{MockBody}}}}
        authorizers:
          pool: {{{Api.Cognito($"jwksUri: '{bench.StandIns.Keys}'")}}}
          function: {{{Api.Lambda(bench.StandIns.Function, "30s")}}}
          opaque: {{{Api.Introspection(bench.StandIns.Introspection)}}}
          replacedPool: {{{Api.Cognito($"jwksUri: '{bench.StandIns.Keys}?generation={generation}'")}}}
          replacedOpaque: {{{Api.Introspection(new Uri($"{bench.StandIns.Introspection}?generation={generation}"))}}}
        usagePlans:
          large: {throttle: {rate: 100000}, quota: {limit: 1000000000, period: month}}
        apiKeys:
          partner: {value: {{{ApiKey}}}, usagePlan: large}
        defaults: {authorizer: pool, integration: books}
        routes:
          {{{Api.TokenRoute(TokenRoute)}}}
          {{{Api.LambdaRoute(LambdaRoute)}}}
          {{{RouteOf(OpaqueRoute, "opaque")}}}
          {{{RouteOf(ReplacedTokenRoute, "replacedPool")}}}
          {{{RouteOf(ReplacedOpaqueRoute, "replacedOpaque")}}}
          GET /metered: {authorizer: none, apiKeyRequired: true}
          GET /moving: {authorizer: none, integration: moving, headers: {x-generation: "{{{generation}}}"}}
          GET /ping: {integration: ping}
          POST /echo: {integration: echo}
        """;

    private static string MovingUrl(int generation) => $"http://127.0.0.1:{10_000 + generation}";

    private static string RouteOf(int route, string authorizer) =>
        Api.TokenRoute(route).Replace("{scopes:", $"{{authorizer: {authorizer}, scopes:", StringComparison.Ordinal);
}
