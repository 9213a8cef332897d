using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Growth;

internal sealed class Shapes(Workbench bench)
{
    // Routes with other access settings beside the rest, so that the near-miss guard and the warnings have work to do.
    private const string OpenRoute = "GET /health: {authorizer: none}";

    private readonly Caller _caller = bench.Issuer.NewCaller();

    /// <summary>The first is the one that has limits of its own.</summary>
    public Shape[] All =>
    [
        new("n routes, and a `noneOf` of n ids on their authorizer", ListOnAuthorizer, TokenCheck),
        new("n routes that each name one file of n ids", ListFileOnEveryRoute, TokenCheck),
        new("n routes, and n rules on their authorizer", RulesOnAuthorizer, TokenCheck),
        new("n routes, and n default scopes", DefaultScopes, TokenCheck),
        new("n routes, and n/100 stages with throttles", Stages, TokenCheck),
        new("n routes, and n/10 open wide ones", OpenWideRoutes, TokenCheck),
        new("n API keys in a plan with n/10 `routeThrottles`", KeysAndRouteThrottles, KeyCheck),
        new("A header of 6n bytes against a `noneOf` of n ids", ListOnHeader, LongHeaderCheck),
        new("n misspelt route keys among n routes", MisspeltRoutes, Check: null),
    ];

    private static IEnumerable<string> Times(int count, Func<int, string> text) => Enumerable.Range(0, count).Select(text);

    private static string Ids(int count) => string.Join(", ", Times(count, number => $"banned-user-{number:00000}"));

    private static string Throttles(int count, Func<int, string> routeKey) =>
        string.Join(", ", Times(count, number => $"\"{routeKey(number)}\": {{rate: 1000000}}"));

    private static Check KeyCheck(int size) => new(CheckMessage.Get(Api.Path(0), [("x-api-key", "key-0")]), new Expected(200, "allowed"));

    private static Check LongHeaderCheck(int size) =>
        new(CheckMessage.Get("/health", [("x-id", string.Concat(Enumerable.Repeat("a,", 3 * size)))]), new Expected(200, "allowed"));

    private static string ListOnHeader(int size) =>
        $"routes:\n  GET /health: {{authorizer: none, require: {{value: $request.header.x-id, noneOf: [{Ids(size)}]}}}}\n";

    private Check TokenCheck(int size) => new(CheckMessage.Get(Api.Path(size - 1), _caller.Token), new Expected(200, "allowed"));

    private string Config(IEnumerable<string> routes, string authorizerSettings = "") =>
        Api.Config(["pool: " + Api.Cognito($"jwksFile: {bench.KeyFile}{authorizerSettings}")], routes.Append(OpenRoute)) + "\n";

    private string ListOnAuthorizer(int size) => Config(Times(size, Api.TokenRoute), $", require: {{claim: sub, noneOf: [{Ids(size)}]}}");

    private string ListFileOnEveryRoute(int size)
    {
        var file = bench.Write($"banned-{size}.txt", Ids(size).Replace(", ", "\n"));
        return Config(Times(size, route => $"{Api.Key(route)}: {{require: {{claim: sub, noneOf: \"${{file:{file}}}\"}}}}"));
    }

    private string RulesOnAuthorizer(int size)
    {
        var rules = Times(size, number => $"{{claim: sub, noneOf: banned-user-{number}}}");
        return Config(Times(size, Api.TokenRoute), $", require: [{string.Join(", ", rules)}]");
    }

    private string DefaultScopes(int size) => Config(Times(size, route => Api.Key(route) + ":"))
        .Replace("defaults: {", $"defaults: {{scopes: [{Ids(size)}, {Issuer.RequiredScope}], ", StringComparison.Ordinal);

    private string Stages(int size)
    {
        var stages = Times((size / 100) - 1, number => $"stage{number}").Append("$default");
        return Config(Times(size, Api.TokenRoute))
            + $"stages: {{{string.Join(", ", stages.Select(stage => $"{stage}: {{throttle: {{rate: 1000000}}}}"))}}}\n";
    }

    private string OpenWideRoutes(int size) =>
        Config(Times(size, Api.TokenRoute).Concat(Times(size / 10, number => $"ANY /public{number}/{{proxy+}}: {{authorizer: none}}")));

    private string KeysAndRouteThrottles(int size)
    {
        var routes = Times(size / 10, route => $"{Api.Key(route)}: {{authorizer: none, apiKeyRequired: true}}");
        var keys = Times(size, number => $"  key{number}: {{value: key-{number}, usagePlan: plan}}\n");
        return Config(routes)
            + $"usagePlans: {{plan: {{routeThrottles: {{{Throttles(size / 10, Api.Key)}}}}}}}\n"
            + $"apiKeys:\n{string.Concat(keys)}";
    }

    private string MisspeltRoutes(int size) => Config(Times(size, Api.TokenRoute))
        + $"stages: {{prod: {{routeThrottles: {{{Throttles(size, route => Api.Key(route).Replace("resource", "resorce"))}}}}}}}\n";
}
